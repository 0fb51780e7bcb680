#pragma once

#include "geometry/layout.h"
#include "geometry/sliver.h"

namespace argil::geometry {

/// A ground line with no more points than this is meshed as it is.
constexpr std::size_t most_plain_points = 60;

/// How far the smoothing may move a point.
struct SmoothingLimit {
  /// Without it, 2.5 % of the relief, and at most 0.25 m.
  std::optional<double> given;
  /// The length of a metre in the layout's unit.
  double metre = 1;
};

/// Replaces a densely surveyed ground line by few straight pieces that are fitted to it, and
/// returns what that leaves out. It removes only the scatter of the points, which it measures along
/// the line, so whatever stands out from that stays, however small. No point moves by much more
/// than `scale` times the limit. The line still passes the junctions of regions, and the places
/// nearest to `kept`. The regions may come out crossing, if one is thinner than the scatter.
std::vector<Sliver> smooth_ground(Layout &layout, const std::vector<Point> &kept,
                                  const SmoothingLimit &limit, double scale = 1);

} // namespace argil::geometry
