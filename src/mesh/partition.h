#pragma once

#include "geometry/point.h"

#include <mpi.h>

#include <cstdint>
#include <vector>

namespace argil::mesh {

/// A rank for each of these centres of cells, such that all ranks get about as much work, in
/// compact parts. Collective.
std::vector<int> compact_parts(const std::vector<geometry::Point> &centres, MPI_Comm communicator);

/// One rank's nodes: those that it owns, and then the others.
struct NodeNumbers {
  unsigned owned = 0;
  /// The global numbers of the others.
  std::vector<std::int64_t> ghosts;
  /// For each node that was listed.
  std::vector<unsigned> local;
};

/// Gives each node to the lowest rank that lists it, and numbers the nodes rank after rank. They
/// are listed by any global numbers below `count`. Collective.
NodeNumbers number_nodes(const std::vector<std::int64_t> &listed, std::int64_t count,
                         MPI_Comm communicator);

} // namespace argil::mesh
