#include "analysis/collapse/search_limits.h"

#include "analysis/collapse/local_strength.h"
#include "geometry/plane.h"
#include "model/pore_pressure.h"

#include <algorithm>
#include <cmath>

namespace argil::analysis {
namespace {

bool contains(const std::vector<mesh::Point> &polygon, const mesh::Point &place) {
  bool inside = false;
  for (std::size_t i = 0; i < polygon.size(); ++i)
    inside = inside != plane::crosses_ray(polygon[i], polygon[(i + 1) % polygon.size()], place);
  return inside;
}

struct Skin {
  const model::Model &model;
  model::PorePressure pores;
  const std::vector<unsigned> &surface;
  double depth;
  double factor;

  /// The cohesion that a point lacks as part of an infinite slope and of the wedge under a load.
  double shortfall(const material::Soil &soil, const mesh::Point &place) const {
    using namespace plane;
    // A mechanism of the skin's depth spreads about this far from a load or a face.
    const double reach = 3 * depth;
    const material::PlaneStrength &strength = *soil.model->plane_strength();
    std::optional<double> from_weight;
    double steepest = 0;
    for (const unsigned edge : surface) {
      const mesh::Point &from = model.mesh.vertices[model.mesh.edges[edge].vertices[0]];
      const mesh::Point &to = model.mesh.vertices[model.mesh.edges[edge].vertices[1]];
      const double away = distance_to_segment(place, from, to);
      if (away >= reach || strength.cones_per_point() == 0)
        continue;
      const mesh::Point normal = right_normal(from, to);
      steepest = std::max(steepest, std::acos(std::clamp(normal[1], 0.0, 1.0)));
      if (away >= depth)
        continue;
      const double pore_pressure = soil.undrained ? 0
                                                  : soil.pore_pressure_ratio.value_or(0) *
                                                        soil.saturated_unit_weight * depth /
                                                        std::max(normal[1], 0.3);
      const Layer layer{normal, depth * pores.body_force(soil, place), pore_pressure};
      from_weight = std::max(from_weight.value_or(-std::numeric_limits<double>::infinity()),
                             overstress_in_layer(strength, factor, place, layer));
    }
    if (!from_weight)
      return 0;

    double pressure = 0;
    for (const model::Surcharge &load : model.actions.surcharges)
      pressure +=
          place[0] > load.from_x - reach && place[0] < load.to_x + reach ? load.pressure : 0;
    const double from_loads =
        overstress_in_wedge(strength, factor, place, std::numbers::pi / 2 - steepest, pressure, 0);
    return std::max(*from_weight, 0.0) + std::max(from_loads, 0.0);
  }
};

} // namespace

bool SearchLimits::excludes(const mesh::Point &place) const {
  return std::any_of(exclusions.begin(), exclusions.end(),
                     [&](const auto &polygon) { return contains(polygon, place); });
}

std::vector<double> added_cohesion(const model::Model &model, const SearchLimits &limits,
                                   const fem::Elements &elements, double factor) {
  const std::vector<unsigned> surface =
      limits.minimum_depth > 0 ? model.free_edges() : std::vector<unsigned>();
  const Skin skin{model, model::PorePressure(model), surface, limits.minimum_depth, factor};
  std::vector<double> cohesion(elements.points());
  for (std::size_t point = 0; point < cohesion.size(); ++point) {
    const mesh::Point &place = elements.positions()[point];
    const auto &cell = elements.mesh().cells[point / elements.points_per_cell()];
    cohesion[point] = limits.excludes(place) ? std::numeric_limits<double>::infinity()
                                             : skin.shortfall(model.soil(cell.coarse_cell), place);
  }
  return cohesion;
}

} // namespace argil::analysis
