#pragma once

#include "analysis/stages/plan.h"

namespace argil::analysis {

/// How things stand at the end of a stage. Every rank holds it whole.
struct Conditions {
  /// With the stage's supports, water, loads and absent zones. Its edges treat absent cells as air.
  model::Model model;

  struct Drain {
    std::string boundary;
    double pressure;
  };
  std::vector<Drain> drains = {};

  /// Null if the boundary has none.
  const Drain *drain(std::string_view boundary) const;
  std::optional<double> pressure(std::string_view boundary) const;
};

/// After so many of the plan's stages. Refuses a stage that does not fit the model.
Conditions conditions_after(const model::Model &model, const Plan &plan, std::size_t stages);

/// For each zone, whether the list names it. Refuses a name that is no zone's.
std::vector<bool> named_zones(const model::Model &model, const RegionList &list);

/// Refuses stages that cannot be solved, and returns what looks like a mistake in the others.
std::vector<std::string> check_stages(const model::Model &model, const Plan &plan);

} // namespace argil::analysis
