#pragma once

#include "analysis/stages/plan.h"
#include "mesh/ring.h"

namespace argil::apps {

/// The unloading of a hollow cylinder of one saturated soil.
struct Excavation {
  /// Reads `Geometry`, the material, `Water`, `Excavation` and `Solver`.
  explicit Excavation(input::Section &root);

  /// Whether a coarse ring keeps most of its hole at small strain. It is solved on each rank alone.
  bool stands_at_small_strain() const;

  mesh::Ring ring;
  material::Soil soil;
  /// The direction from which the rays are measured, in radians. It is the bedding, unless that
  /// has no effect.
  double axis = 0;
  /// The plastic strain beyond which the soil counts as damaged.
  double damage_threshold;
  /// Whether `plan.large_strain` is still to be chosen.
  bool chooses_strain;
  std::vector<double> output_times;
  analysis::Plan plan;
};

} // namespace argil::apps
