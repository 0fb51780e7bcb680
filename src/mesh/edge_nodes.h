#pragma once

#include "geometry/layout.h"
#include "mesh/coarse_mesh.h"

#include <functional>

namespace argil::mesh {

using SizeFunction = std::function<double(const Point &point, unsigned region)>;

/// For each segment, the fractions of its length at which it has nodes, rising from 0 to 1.
/// Nodes face each other across thin layers, so that long cells there keep right angles.
std::vector<std::vector<double>> place_edge_nodes(const geometry::Layout &layout,
                                                  const SizeFunction &size);

} // namespace argil::mesh
