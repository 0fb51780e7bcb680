#include "study/group.h"

#include "base/parallel.h"
#include "base/timing.h"

#include <limits>
#include <numeric>
#include <thread>
#include <vector>

namespace argil::study {
namespace {

constexpr double patience_in_seconds = 60;

bool meet_within(double seconds, MPI_Comm communicator) {
  const double start = timing::now();
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(communicator, &request);
  for (int arrived = 0; timing::now() - start < seconds;) {
    MPI_Test(&request, &arrived, MPI_STATUS_IGNORE);
    if (arrived != 0)
      return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return false;
}

} // namespace

Group::Group(MPI_Comm everyone, int wanted_size)
    : count_(std::max(parallel::size(everyone) / wanted_size, 1)),
      number_(std::min(parallel::rank(everyone) / wanted_size, count_ - 1)) {
  MPI_Comm_split(everyone, number_, 0, &communicator_);
  MPI_Comm_dup(communicator_, &meeting_place_);
}

Group::~Group() {
  MPI_Comm_free(&meeting_place_);
  MPI_Comm_free(&communicator_);
}

bool Group::is_leader() const {
  return parallel::rank(communicator_) == 0;
}

bool Group::all_meet() const {
  return meet_within(patience_in_seconds, meeting_place_);
}

void wait_for_all(MPI_Comm communicator) {
  meet_within(std::numeric_limits<double>::infinity(), communicator);
}

std::string gather(const std::string &text, MPI_Comm communicator) {
  const int length = static_cast<int>(text.size());
  std::vector<int> lengths(parallel::size(communicator));
  MPI_Gather(&length, 1, MPI_INT, lengths.data(), 1, MPI_INT, 0, communicator);
  std::vector<int> starts(lengths.size());
  std::exclusive_scan(lengths.begin(), lengths.end(), starts.begin(), 0);
  std::string all(starts.back() + lengths.back(), '\0');
  MPI_Gatherv(text.data(), length, MPI_CHAR, all.data(), lengths.data(), starts.data(), MPI_CHAR, 0,
              communicator);
  return all;
}

} // namespace argil::study
