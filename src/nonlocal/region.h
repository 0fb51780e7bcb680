#pragma once

#include <array>
#include <cmath>
#include <vector>

namespace argil::nonlocal {

using Point = std::array<double, 2>;

/// In internal lengths. Beyond it lies 0.04 % of the weight.
constexpr double reach = 3;

/// The weight of a neighbour, from the square of its distance in internal lengths.
inline double weight(double square) {
  return square > reach * reach ? 0 : std::sqrt(square) * std::exp(-square);
}

/// A piece of a region's outline. The region lies on its left.
struct Wall {
  Point from;
  Point to;

  /// Positive on the region's side.
  double side(const Point &point) const {
    return (to[0] - from[0]) * (point[1] - from[1]) - (to[1] - from[1]) * (point[0] - from[0]);
  }
};

/// A plane of symmetry that bounds the region: coordinate `axis` equals `position` on it.
struct Mirror {
  unsigned axis;
  double position;
};

/// The ground of one material. Two of its points are neighbours if no wall lies between them.
/// All ranks give the same.
struct Region {
  double internal_length = 0;
  /// The outline, without what lies on a mirror.
  std::vector<Wall> walls = {};
  /// At most two for each axis.
  std::vector<Mirror> mirrors = {};
  /// The grid of the spatial index passes through it, so a region that is symmetric about this
  /// point has a symmetric map.
  Point centre = {0, 0};
};

} // namespace argil::nonlocal
