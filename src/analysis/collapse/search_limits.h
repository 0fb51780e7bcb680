#pragma once

#include "fem/elements.h"
#include "model/model.h"

namespace argil::analysis {

/// Where the user does not want the mechanism.
struct SearchLimits {
  /// Polygons in which the ground does not yield.
  std::vector<std::vector<mesh::Point>> exclusions;
  /// Mechanisms that stay within this distance of the ground surface do not count.
  double minimum_depth = 0;

  bool excludes(const mesh::Point &place) const;
};

/// The cohesion that keeps the mechanism out of those places: infinite in an exclusion, and in the
/// skin just what it lacks to carry its own weight and loads at this factor.
std::vector<double> added_cohesion(const model::Model &model, const SearchLimits &limits,
                                   const fem::Elements &elements, double factor);

} // namespace argil::analysis
