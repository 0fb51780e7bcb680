#pragma once

#include <mpi.h>

#include <filesystem>
#include <optional>

namespace argil::study {

/// Hands out the tickets 0, 1, 2, ..., each to just one group. A group takes a ticket by creating
/// a file of that name, which no other rank has to answer. A counter in MPI's shared memory would
/// wait, on many networks, until the rank that holds it had finished its own case.
class Queue {
public:
  /// Collective. It refuses a folder that some rank cannot see.
  Queue(const std::filesystem::path &parent, std::size_t tickets, int group, int groups,
        MPI_Comm everyone);

  /// For one rank of each group. Nothing when all tickets are taken.
  std::optional<std::size_t> take();

  /// Deletes the files of all queues in this folder, once no group uses them.
  static void clear(const std::filesystem::path &parent);

private:
  std::filesystem::path file_of(std::size_t ticket) const;

  std::filesystem::path folder_;
  std::size_t tickets_;
  /// Each group begins with the ticket of its own number.
  std::optional<std::size_t> own_;
  /// All tickets below this are taken.
  std::size_t next_;
};

} // namespace argil::study
