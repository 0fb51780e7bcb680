#include "staged/checkpoints.h"

#include "analysis/stages/checkpoint.h"
#include "base/errors.h"
#include "base/parallel.h"
#include "base/timing.h"

#include <fmt/core.h>

#include <atomic>
#include <csignal>
#include <fstream>

namespace argil::apps {
namespace {

const input::Key interval_key{{"Checkpoint", "staged and hollow cylinder"},
                              "Interval",
                              input::number(input::Quantity::time, input::non_negative),
                              "10 min",
                              "The wall time between checkpoints. With 0, one follows every step. "
                              "It may change on resuming."};

constexpr std::array signals = {SIGUSR1, SIGTERM};
std::array<struct sigaction, signals.size()> earlier_actions;
std::array<std::atomic<bool>, signals.size()> caught;

void note_signal(int number) {
  caught[number == SIGTERM ? 1 : 0] = true;
}

/// Two files take turns, so that the last good one outlives a write that fails.
std::string file_name(std::uint64_t sequence) {
  return fmt::format("checkpoint-{}.bin", sequence % 2 == 1 ? 'a' : 'b');
}

std::optional<std::string> contents_of(const std::filesystem::path &file) {
  std::error_code fault;
  const std::uintmax_t size = std::filesystem::file_size(file, fault);
  if (fault)
    return std::nullopt;
  std::string bytes(size, '\0');
  std::ifstream(file, std::ios::binary).read(bytes.data(), static_cast<std::streamsize>(size));
  return bytes;
}

/// A mesh file may change though its name stays.
std::uint64_t fingerprint_of(std::string input, const mesh::CoarseMesh &mesh) {
  const auto append = [&](const auto &list) {
    input.append(reinterpret_cast<const char *>(list.data()), list.size() * sizeof(list[0]));
  };
  append(mesh.vertices);
  append(mesh.cells);
  for (const mesh::Zone &zone : mesh.zones)
    input += zone.name;
  for (const auto &boundary : mesh.boundaries) {
    input += boundary.name;
    append(boundary.edges);
  }
  return analysis::checksum(input);
}

} // namespace

Checkpoints::Settings Checkpoints::read(input::Section &root) {
  input::Section others = root;
  others.remove_subsection("Checkpoint");
  return {root.subsection("Checkpoint").get(interval_key), others.as_understood()};
}

Checkpoints::Checkpoints(const Settings &settings, const mesh::CoarseMesh &mesh, Run &run)
    : run_(run), interval_(settings.interval), fingerprint_(fingerprint_of(settings.input, mesh)),
      last_saved_(timing::now()) {
  struct sigaction action = {};
  action.sa_handler = note_signal;
  action.sa_flags = SA_RESTART;
  for (std::size_t index = 0; index < signals.size(); ++index) {
    caught[index] = false;
    sigaction(signals[index], &action, &earlier_actions[index]);
  }
}

Checkpoints::~Checkpoints() {
  for (std::size_t index = 0; index < signals.size(); ++index)
    sigaction(signals[index], &earlier_actions[index], nullptr);
}

void Checkpoints::resume(analysis::Simulation &simulation) {
  const timing::Scope timer(timing::Phase::output);
  std::vector<std::string> damaged;
  parallel::share_faults(run_.communicator, [&] {
    std::string latest;
    for (const std::uint64_t turn : {1, 2}) {
      const std::filesystem::path file = run_.folder->path() / file_name(turn);
      std::optional<std::string> bytes = contents_of(file);
      const auto label = bytes ? analysis::check_checkpoint(*bytes, file) : std::nullopt;
      if (bytes && !label)
        damaged.push_back(file);
      if (label && label->fingerprint != fingerprint_)
        throw input::InputError({file}, "the input or the mesh has changed since this checkpoint "
                                        "was written. Restore them, or run without --resume.");
      if (bytes && label && label->sequence > sequence_) {
        sequence_ = label->sequence;
        latest = std::move(*bytes);
      }
    }
    if (sequence_ > 0)
      analysis::decode_checkpoint(latest, simulation);
  });
  const auto own = static_cast<double>(sequence_);
  if (parallel::min(own, run_.communicator) != parallel::max(own, run_.communicator))
    throw SharedError("the ranks see different checkpoints. Put the output folder on a file system "
                      "that all hosts share.");
  for (const std::string &file : damaged)
    run_.warn(fmt::format("{} is cut short or damaged, and was not used.", file));
  run_.say(sequence_ == 0 ? "There is no checkpoint to resume from, so the run starts afresh."
                          : fmt::format("Resuming stage {} after step {}.", simulation.stage().name,
                                        simulation.state().control.steps));
}

void Checkpoints::offer(const analysis::Simulation &simulation) {
  std::array<double, 2> reasons = {
      caught[0].exchange(false) || timing::now() >= last_saved_ + interval_ ? 1.0 : 0.0,
      caught[1] ? 1.0 : 0.0};
  parallel::reduce(reasons, MPI_MAX, run_.communicator);
  if (reasons[0] + reasons[1] == 0)
    return;
  const timing::Scope timer(timing::Phase::output);
  ++sequence_;
  run_.folder->write(file_name(sequence_),
                     analysis::encode_checkpoint({fingerprint_, sequence_}, simulation));
  last_saved_ = timing::now();
  if (reasons[1] > 0)
    throw SharedError(fmt::format("stopped by SIGTERM after step {} of stage {}. A checkpoint is "
                                  "written: add --resume to go on.",
                                  simulation.state().control.steps, simulation.stage().name));
}

} // namespace argil::apps
