#pragma once

#include <mpi.h>

#include <string>

namespace argil::study {

/// The ranks that solve a case together. Neighbours share a group, and the last takes any left
/// over.
class Group {
public:
  Group(MPI_Comm everyone, int wanted_size);
  ~Group();
  Group(const Group &) = delete;
  Group &operator=(const Group &) = delete;

  MPI_Comm communicator() const { return communicator_; }
  int number() const { return number_; }
  /// Of all groups.
  int count() const { return count_; }
  bool is_leader() const;

  /// After a fault that may have struck this rank alone: whether the others come here too.
  bool all_meet() const;

private:
  int count_;
  int number_;
  MPI_Comm communicator_ = MPI_COMM_NULL;
  MPI_Comm meeting_place_ = MPI_COMM_NULL;
};

/// A barrier that leaves the core to those who still work.
void wait_for_all(MPI_Comm communicator);

/// The texts of all ranks in a row, on rank 0.
std::string gather(const std::string &text, MPI_Comm communicator);

} // namespace argil::study
