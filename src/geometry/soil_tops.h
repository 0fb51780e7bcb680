#pragma once

#include "geometry/drawing.h"
#include "geometry/layout.h"

namespace argil::geometry {

/// An open line with its soil below it.
struct Top {
  Polyline line;
  /// What the soil's regions have but for their polygons.
  const Region *soil;
};

/// Divides the closed regions, and what lies within `outline` or under a top, among the soils. What
/// has no top stays its closed region's. Throws InputError for a top that bounds nothing or stops
/// short, and for an area whose soil is not certain.
std::vector<Region> divide_by_tops(const std::vector<Region> &closed, const std::vector<Top> &tops,
                                   const std::vector<Polyline> &outline, double tolerance);

} // namespace argil::geometry
