#include "session.h"

#include "base/interruption.h"
#include "base/libraries.h"
#include "base/parallel.h"
#include "input/parameter_file.h"
#include "input/text.h"
#include "input/text_file.h"
#include "study/study.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace argil::apps {
namespace {

constexpr const char *dictionary_name = "the dictionary";
constexpr std::size_t deepest_path = 16;

input::Section input_of(const Session::Request &request) {
  input::Section root = request.file ? input::read_parameter_file(*request.file)
                                     : input::Section("", {dictionary_name});
  for (const auto &[path, value] : request.lines) {
    const input::Location where{
        fmt::format("{}, at {}", dictionary_name, input::excerpt(input::join(path, "/")))};
    if (path.size() > deepest_path)
      throw input::InputError(where, "no key lies so deep. Check the nesting.");
    input::Section *section = &root;
    for (const std::string &title : std::span(path).first(path.size() - (value ? 1 : 0)))
      section = &section->subsection(title, where);
    if (value)
      section->add({path.back(), std::string(input::trim(*value)), where, {}});
  }
  for (const std::string &assignment : request.overrides)
    input::apply_override(root, assignment);
  return root;
}

/// A study's ranks share out its cases through files, so it needs a folder even if none is wanted.
class ScratchFolder {
public:
  ScratchFolder() {
    parallel::on_root(MPI_COMM_WORLD, [&] {
      path = std::filesystem::temp_directory_path() / "argil-XXXXXX";
      if (!mkdtemp(path.data()))
        throw std::runtime_error(
            "a study needs a folder, and no temporary one can be made. Give an output.");
    });
    parallel::broadcast(path, 0, MPI_COMM_WORLD);
  }
  ~ScratchFolder() {
    std::error_code ignored;
    if (parallel::rank(MPI_COMM_WORLD) == 0)
      std::filesystem::remove_all(path, ignored);
  }
  ScratchFolder(const ScratchFolder &) = delete;
  ScratchFolder &operator=(const ScratchFolder &) = delete;

  std::string path;
};

std::string shared(const Folder &folder, const std::string &name, int owner) {
  std::string contents =
      parallel::rank(MPI_COMM_WORLD) == owner ? folder.read(name).value_or("") : "";
  parallel::broadcast(contents, owner, MPI_COMM_WORLD);
  return contents;
}

void collect(const Folder &folder, Session::Reply &reply) {
  std::string names;
  std::string last_frame;
  for (const std::string &name : folder.names())
    if (name.ends_with(".csv") || name == "summary.json" || name == "report.html")
      names.append(name).append("\n");
    else if (name.starts_with("solution/") && name.ends_with(".pvtu"))
      last_frame = name.substr(0, name.rfind('.'));
  parallel::broadcast(names, 0, MPI_COMM_WORLD);
  parallel::broadcast(last_frame, 0, MPI_COMM_WORLD);
  for (std::string_view rest = names; !rest.empty();) {
    const std::string name(input::take_line(rest));
    reply.files[name] = shared(folder, name, 0);
  }
  for (int rank = 0; rank < parallel::size(MPI_COMM_WORLD) && !last_frame.empty(); ++rank)
    reply.pieces.push_back(shared(folder, fmt::format("{}.{}.vtu", last_frame, rank), rank));
}

} // namespace

Session::Session(std::string version, std::function<bool()> is_interrupted)
    : version_(std::move(version)),
      libraries_(std::make_unique<Libraries>(std::vector<std::string>(), Libraries::Role::guest)) {
  if (parallel::size(MPI_COMM_WORLD) == 1)
    interruption::watch(std::move(is_interrupted));
}

Session::~Session() = default;

int Session::rank() const {
  return parallel::rank(MPI_COMM_WORLD);
}

Session::Reply Session::run(const Request &request) const {
  timing::restart(timing::now());
  input::forget_files_read();
  Reply reply;
  try {
    std::optional<input::Section> root;
    parallel::share_faults(MPI_COMM_WORLD, [&] { root = input_of(request); });
    JobSettings settings{
        .communicator = MPI_COMM_WORLD,
        .version = version_,
        .title = request.file ? std::filesystem::path(*request.file).filename().string() : "Argil",
        .folder = request.output,
        .resume = request.resume,
        .quiet = request.quiet,
        .on_results = [&](const Folder &folder) { collect(folder, reply); }};
    std::optional<ScratchFolder> scratch;
    if (root && is_study(*root) && !settings.folder)
      settings.folder = scratch.emplace().path;
    run_input(root.value(), settings);
  } catch (const std::exception &fault) {
    reply.code = exit_code_of(fault);
    reply.message = message_of(fault);
    if (!is_shared(fault) && parallel::size(MPI_COMM_WORLD) > 1) {
      fmt::print(stderr, "Error: {}\n", reply.message);
      MPI_Abort(MPI_COMM_WORLD, reply.code);
    }
  }
  return reply;
}

} // namespace argil::apps
