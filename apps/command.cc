#include "command.h"

#include "base/errors.h"
#include "base/libraries.h"
#include "base/parallel.h"
#include "base/timing.h"
#include "input/parameter_file.h"
#include "launch.h"
#include "study/study.h"

#include <fmt/format.h>

namespace argil::apps {
namespace {

input::Section read_input(const Command &command) {
  input::Section root = input::read_parameter_file(command.file);
  for (const std::string &assignment : command.overrides)
    input::apply_override(root, assignment);
  return root;
}

/// For a run that no launcher started.
int ranks_to_start(const Command &command) {
  if (command.ranks > 0)
    return command.ranks;
  try {
    const input::Section root = read_input(command);
    if (is_study(root))
      return static_cast<int>(std::min<std::size_t>(usable_cores(), useful_ranks(root)));
  } catch (const input::InputError &) {
    // The run reads the input again, and reports the fault.
  }
  return 1;
}

void run_file(const Command &command) {
  const std::filesystem::path file = command.file;
  std::optional<input::Section> root;
  parallel::share_faults(MPI_COMM_WORLD, [&] { root = read_input(command); });
  const JobSettings settings{.communicator = MPI_COMM_WORLD,
                             .version = command.version,
                             .title = file.filename().string(),
                             .folder = command.output.empty()
                                           ? "output" / file.stem()
                                           : std::filesystem::path(command.output),
                             .check_only = command.kind == Command::Kind::check,
                             .resume = command.resume};
  run_input(*root, settings);
}

int report_fault(const std::exception &fault) {
  const ExitCode code = exit_code_of(fault);
  if (!is_shared(fault) || parallel::rank(MPI_COMM_WORLD) == 0)
    fmt::print(stderr, "Error: {}\n", message_of(fault));
  if (!is_shared(fault) && parallel::size(MPI_COMM_WORLD) > 1)
    MPI_Abort(MPI_COMM_WORLD, code);
  return code;
}

} // namespace
} // namespace argil::apps

int argil_execute(const argil::apps::Command &command) {
  using namespace argil;
  if (command.kind == apps::Command::Kind::parameters) {
    fmt::print("{}", input::reference());
    return done;
  }
  if (started_by_mpi_launcher())
    apps::end_with_launcher();
  else if (command.kind == apps::Command::Kind::run)
    if (const int ranks = apps::ranks_to_start(command); ranks > 1)
      apps::relaunch(ranks, command.arguments);
  const Libraries libraries(command.petsc_options);
  timing::restart(command.start_time);
  try {
    apps::run_file(command);
    return done;
  } catch (const std::exception &fault) {
    return apps::report_fault(fault);
  }
}
