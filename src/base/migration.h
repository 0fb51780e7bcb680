#pragma once

#include "base/assert.h"

#include <mpi.h>

#include <vector>

namespace argil::parallel {

/// Takes each of a rank's items to a rank of its choice, and answers back again. Items arrive by
/// rising sender, and those of one sender in its order. Values travel as bytes. All is collective.
class Migration {
public:
  Migration(const std::vector<int> &destinations, MPI_Comm communicator);

  std::size_t arrivals() const { return arrivals_; }

  /// Takes so many values for each item.
  template <typename T>
  std::vector<T> send(const std::vector<T> &values, std::size_t each = 1) const {
    ARGIL_ASSERT(values.size() == order_.size() * each);
    std::vector<T> arrived(arrivals_ * each);
    send_bytes(values.data(), arrived.data(), each * sizeof(T));
    return arrived;
  }

  /// Takes so many values for each item that arrives, and gives them in the order of
  /// `destinations`.
  template <typename T>
  std::vector<T> send_back(const std::vector<T> &values, std::size_t each = 1) const {
    ARGIL_ASSERT(values.size() == arrivals_ * each);
    std::vector<T> answers(order_.size() * each);
    send_bytes_back(values.data(), answers.data(), each * sizeof(T));
    return answers;
  }

private:
  /// For each rank, how many items go to it or come from it, and where they begin.
  struct Runs {
    std::vector<int> counts;
    std::vector<int> starts;
  };

  void send_bytes(const void *items, void *arrived, std::size_t size) const;
  void send_bytes_back(const void *items, void *answers, std::size_t size) const;
  void exchange(const void *given, const Runs &out, void *taken, const Runs &in,
                std::size_t size) const;

  MPI_Comm communicator_;
  /// The items by rising destination.
  std::vector<std::size_t> order_;
  Runs outgoing_;
  Runs incoming_;
  std::size_t arrivals_;
};

} // namespace argil::parallel
