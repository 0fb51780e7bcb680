#include "analysis/collapse/local_failure.h"

#include "analysis/collapse/local_strength.h"
#include "geometry/plane.h"

namespace argil::analysis {
namespace {

using namespace plane;
using mesh::Point;

/// The ground at one x, as seen from one side of it.
struct Side {
  Point place;
  /// Along the surface, away from that x.
  Point direction;
  unsigned cell;
  double pressure;
};

std::optional<Side> side_of(const model::Model &model, const std::vector<unsigned> &surface,
                            double x, double offset) {
  for (const unsigned edge : surface) {
    const Point &right = model.mesh.vertices[model.mesh.edges[edge].vertices[0]];
    const Point &left = model.mesh.vertices[model.mesh.edges[edge].vertices[1]];
    if (x + offset < left[0] || x + offset > right[0])
      continue;
    double pressure = 0;
    for (const model::Surcharge &load : model.actions.surcharges)
      pressure += x + offset > load.from_x && x + offset < load.to_x ? load.pressure : 0;
    return Side{between(left, right, (x - left[0]) / (right[0] - left[0])),
                offset > 0 ? right - left : left - right, model.mesh.edges[edge].cells[0],
                pressure};
  }
  return std::nullopt;
}

} // namespace

std::optional<LocalFailure> find_edge_failure(const model::Model &model,
                                              const SearchLimits &limits) {
  if (model.actions.surcharges.empty() || limits.minimum_depth > 0)
    return std::nullopt;
  const std::vector<unsigned> surface = model.ground_surface();
  const double step = 1e-6 * extent(model.mesh.vertices);
  std::optional<LocalFailure> weakest;
  for (const model::Surcharge &load : model.actions.surcharges)
    for (const double x : {load.from_x, load.to_x}) {
      const auto left = side_of(model, surface, x, -step);
      const auto right = side_of(model, surface, x, step);
      if (!left || !right || model.soil_index(left->cell) != model.soil_index(right->cell) ||
          distance(left->place, right->place) > 100 * step ||
          limits.excludes(left->place - Point{0, step}))
        continue;
      const material::PlaneStrength *strength = model.soil(left->cell).model->plane_strength();
      if (!strength || strength->cones_per_point() == 0 || left->pressure == right->pressure)
        continue;
      const double bend = std::atan2(cross(right->direction, left->direction),
                                     -dot(right->direction, left->direction));
      const double fan = std::max(std::numbers::pi / 2 + bend, 0.0);
      const double factor = greatest_factor_where([&](double trial) {
        return overstress_in_wedge(*strength, trial, left->place, fan,
                                   std::max(left->pressure, right->pressure),
                                   std::min(left->pressure, right->pressure)) <= 0;
      });
      const bool exact =
          factor == 0 ||
          (!model.soil(left->cell).model->traits().anisotropic &&
           first_cone(*strength, 1, left->place, {load.pressure, 0, 0}).meridian_curvature == 0);
      if (factor < (weakest ? weakest->factor : greatest_factor))
        weakest = {Outcome::edge_failure, factor, {left->place, left->place}, load.name, exact};
    }
  return weakest;
}

} // namespace argil::analysis
