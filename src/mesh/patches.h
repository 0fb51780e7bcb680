#pragma once

#include "mesh/coarse_mesh.h"

#include <span>

namespace argil::mesh {

/// One rank's cells, each cut into one small quadrilateral for each of its integration points.
/// A patch has the area that its point stands for, so fields show and integrate with no smoothing.
struct Patches {
  std::vector<Point> vertices;
  /// The four corners counter-clockwise. Curved patches add the four mid-sides and the centre.
  unsigned vertices_per_patch = 4;
  /// In the order of the integration points.
  std::vector<unsigned> connectivity;
  /// A cell has this many patches along each side.
  unsigned patches_per_side = 1;

  std::size_t size() const { return connectivity.size() / vertices_per_patch; }
  std::span<const unsigned, 4> corners(std::size_t patch) const {
    return std::span<const unsigned, 4>(&connectivity[patch * vertices_per_patch], 4);
  }
};

} // namespace argil::mesh
