#pragma once

#include "nonlocal/grid.h"

#include <mpi.h>

#include <memory>
#include <span>

namespace argil::nonlocal {

/// The points of other ranks that lie in squares within reach of this rank's. All is collective.
class Halo {
public:
  /// Appends those points to this rank's own.
  Halo(std::vector<Source> &sources, int slack, MPI_Comm communicator);
  ~Halo();

  std::size_t size() const { return size_; }

  /// Fills the halo's values, which follow this rank's own.
  void update(std::span<double> values) const;

private:
  struct Exchange;
  std::unique_ptr<Exchange> exchange_;
  std::size_t owned_;
  std::size_t size_ = 0;
};

} // namespace argil::nonlocal
