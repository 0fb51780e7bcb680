#pragma once

#include "analysis/collapse/mesh_solution.h"
#include "analysis/collapse/search_limits.h"

/// Some mechanisms have no size: the smaller they are, the lower their factor. No mesh resolves
/// them, so they are solved in closed form.
namespace argil::analysis {

struct LocalFailure {
  Outcome outcome;
  double factor;
  /// The ends of the stretch of surface that has this factor.
  std::array<mesh::Point, 2> stretch;
  /// The name of the load at whose edge it lies, if any.
  std::string surcharge = {};
  /// False where the closed form only approximates the material.
  bool exact = true;
};

/// Where the surface has no strength at zero stress, a skin slides as on an infinite slope:
/// F = tanφ/tanβ in dry sand. Gives the weakest skin.
std::optional<LocalFailure> find_shallow_slip(const model::Model &model,
                                              const SearchLimits &limits);

/// At the edge of a load, Prandtl's mechanism can be so small that the soil's weight gives no
/// help. Without cohesion its factor is zero. Gives the weakest edge.
std::optional<LocalFailure> find_edge_failure(const model::Model &model,
                                              const SearchLimits &limits);

} // namespace argil::analysis
