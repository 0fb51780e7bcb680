#pragma once

#include "geometry/layout.h"
#include "geometry/sliver.h"

namespace argil::geometry {

/// A ground line with no more points than this is meshed as it is.
constexpr std::size_t most_plain_points = 60;

/// Replaces a densely surveyed ground line by few straight pieces that are fitted to it, and
/// returns what that leaves out. No point moves by much more than `scale` times the reach, which
/// without a value is 2.5 % of the relief. The line still passes the junctions of regions, and the
/// places nearest to `kept`. The regions may come out crossing, if one is thinner than the reach.
std::vector<Sliver> smooth_ground(Layout &layout, const std::vector<Point> &kept,
                                  std::optional<double> wanted_reach, double scale = 1);

} // namespace argil::geometry
