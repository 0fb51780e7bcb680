#include "base/parallel.h"

#include "base/errors.h"
#include "input/error.h"

#include <cstdlib>
#include <numeric>

namespace argil::parallel {
namespace {

double reduced(double value, MPI_Op operation, MPI_Comm communicator) {
  reduce({&value, 1}, operation, communicator);
  return value;
}

} // namespace

bool has_launcher() {
  for (const char *name : {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "PMI_FD"})
    if (std::getenv(name))
      return true;
  return false;
}

bool has_started() {
  int result = 0;
  MPI_Initialized(&result);
  return result != 0;
}

int rank(MPI_Comm communicator) {
  int result = 0;
  if (has_started())
    MPI_Comm_rank(communicator, &result);
  return result;
}

int size(MPI_Comm communicator) {
  int result = 1;
  if (has_started())
    MPI_Comm_size(communicator, &result);
  return result;
}

double sum(double value, MPI_Comm communicator) {
  return reduced(value, MPI_SUM, communicator);
}
double min(double value, MPI_Comm communicator) {
  return reduced(value, MPI_MIN, communicator);
}
double max(double value, MPI_Comm communicator) {
  return reduced(value, MPI_MAX, communicator);
}
bool any(bool value, MPI_Comm communicator) {
  return max(value ? 1 : 0, communicator) > 0;
}

void reduce(std::span<double> values, MPI_Op operation, MPI_Comm communicator) {
  if (has_started())
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE,
                  operation, communicator);
}

std::vector<double> gather(std::span<const double> own, MPI_Comm communicator) {
  if (!has_started())
    return {own.begin(), own.end()};
  std::vector<int> counts(size(communicator));
  const int count = static_cast<int>(own.size());
  MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, communicator);
  std::vector<int> starts(counts.size());
  std::exclusive_scan(counts.begin(), counts.end(), starts.begin(), 0);
  std::vector<double> all(static_cast<std::size_t>(starts.back()) + counts.back());
  MPI_Allgatherv(own.data(), count, MPI_DOUBLE, all.data(), counts.data(), starts.data(),
                 MPI_DOUBLE, communicator);
  return all;
}

void broadcast(std::string &text, int root, MPI_Comm communicator) {
  if (!has_started())
    return;
  int length = static_cast<int>(text.size());
  MPI_Bcast(&length, 1, MPI_INT, root, communicator);
  text.resize(length);
  MPI_Bcast(text.data(), length, MPI_CHAR, root, communicator);
}

void share_faults(MPI_Comm communicator, const std::function<void()> &work) {
  int code = done;
  std::string message;
  try {
    work();
  } catch (const std::exception &fault) {
    code = exit_code_of(fault);
    message = fault.what();
  }
  const int none = size(communicator);
  const int first = static_cast<int>(min(code == done ? none : rank(communicator), communicator));
  if (first == none)
    return;
  code = static_cast<int>(sum(rank(communicator) == first ? code : 0, communicator));
  broadcast(message, first, communicator);
  if (code == bad_input)
    throw input::InputError(message);
  if (code == no_convergence)
    throw ConvergenceError(message);
  throw SharedError(message);
}

void on_root(MPI_Comm communicator, const std::function<void()> &work) {
  share_faults(communicator, [&] {
    if (rank(communicator) == 0)
      work();
  });
}

} // namespace argil::parallel
