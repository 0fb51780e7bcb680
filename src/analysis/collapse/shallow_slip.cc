#include "analysis/collapse/local_failure.h"

#include "analysis/collapse/local_strength.h"
#include "geometry/plane.h"
#include "model/pore_pressure.h"

#include <algorithm>

namespace argil::analysis {
namespace {

using namespace plane;
using mesh::Point;

/// A pressure on the surface confines the soil under it.
bool is_confined(const model::Model &model, unsigned edge, const Point &place) {
  const material::Soil &soil = model.soil(model.mesh.edges[edge].cells[0]);
  for (const model::Surcharge &load : model.actions.surcharges)
    if (load.pressure > 0 && place[0] >= load.from_x && place[0] <= load.to_x)
      return true;
  for (const model::BoundaryCondition &condition : model.actions.boundaries) {
    const auto &edges = model.boundary_edges(condition.name, condition.location);
    if (condition.pressure != 0 && std::count(edges.begin(), edges.end(), edge) > 0)
      return true;
  }
  return !model::PorePressure::follows_table(soil) && model.actions.water.pressure(place) > 0;
}

double skin_factor(const model::Model &model, const model::PorePressure &pores, unsigned edge,
                   const Point &place, const Point &normal, double depth) {
  const material::Soil &soil = model.soil(model.mesh.edges[edge].cells[0]);
  const material::PlaneStrength *strength = soil.model->plane_strength();
  const Point below = place - depth * normal;
  const Point force = pores.body_force(soil, below);
  const double load = std::hypot(force[0], force[1]) * depth;
  if (!strength || strength->cones_per_point() == 0 || load == 0 ||
      first_cone(*strength, 1, place, material::PlaneVector::Zero()).x[0] > 1e-3 * load ||
      is_confined(model, edge, place))
    return greatest_factor;
  const double pore_pressure = soil.pore_pressure_ratio ? pores.at(soil, below) : 0;
  return greatest_factor_where([&](double factor) {
    return overstress_in_layer(*strength, factor, below, {normal, depth * force, pore_pressure}) <=
           0;
  });
}

} // namespace

std::optional<LocalFailure> find_shallow_slip(const model::Model &model,
                                              const SearchLimits &limits) {
  if (limits.minimum_depth > 0)
    return std::nullopt;
  const model::PorePressure pores(model);
  std::optional<LocalFailure> weakest;
  for (const unsigned edge : model.free_edges()) {
    const Point &from = model.mesh.vertices[model.mesh.edges[edge].vertices[0]];
    const Point &to = model.mesh.vertices[model.mesh.edges[edge].vertices[1]];
    const double length = distance(from, to);
    const Point normal = right_normal(from, to);
    for (const double share : {0.02, 0.5, 0.98}) {
      const Point place = between(from, to, share);
      const double factor = limits.excludes(place - 1e-4 * length * normal)
                                ? greatest_factor
                                : skin_factor(model, pores, edge, place, normal, 1e-4 * length);
      if (factor < (weakest ? weakest->factor * (1 - 1e-5) : greatest_factor))
        weakest = {Outcome::shallow_slip, factor, {from, to}};
      else if (weakest && factor <= weakest->factor * (1 + 1e-5))
        for (const Point &end : {from, to})
          for (unsigned side = 0; side < 2; ++side) {
            auto &stretch = weakest->stretch;
            if (distance_to_segment(stretch[side], end, stretch[1 - side]) < 1e-6 * length)
              stretch[side] = end;
          }
    }
  }
  return weakest;
}

} // namespace argil::analysis
