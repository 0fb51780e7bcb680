#include "analysis/collapse/local_failure.h"

#include "analysis/collapse/local_strength.h"
#include "geometry/plane.h"
#include "model/pore_pressure.h"
#include "model/surface.h"

namespace argil::analysis {

using namespace plane;

namespace {

/// The depth at which the slope is tested, as a fraction of the stretch's length.
constexpr double probe_depth = 1e-4;
/// Factors that differ by less than this fraction are the same.
constexpr double same_factor = 1e-5;

/// How near a water table must run under the face, as a fraction of the model's extent, and how
/// nearly parallel. A dry cover raises the factor by about twice the root of the latter.
struct Nearness {
  double gap;
  double divergence;
};
constexpr Nearness on_the_face = {2e-5, 3e-5};
constexpr Nearness almost_on_the_face = {3e-4, 1e-3};

class InfiniteSlopes {
public:
  explicit InfiniteSlopes(const model::Model &model)
      : model_(model), pores_(model), extent_(extent(model.mesh.vertices)) {}

  double factor_at(const model::Stretch &stretch, const Point &place,
                   const Nearness &nearness) const {
    const material::Soil &soil = model_.soil(stretch.cell);
    const Point normal = right_normal(stretch.ends[0], stretch.ends[1]);
    const double depth = probe_depth * distance(stretch.ends[0], stretch.ends[1]);
    const Point below = place - depth * normal;
    const double level = model_.actions.water.level(place[0]);
    const Point force = pores_.body_force(
        soil, {place[0], is_wet(normal, place, nearness) ? level - depth : place[1] + depth});
    const double load = std::hypot(force[0], force[1]) * depth;

    const model::PointStrength strength = model_.strength(stretch.cell, place);
    const double confinement =
        stretch.pressure + pores_.free_water(stretch.edge, place) - pores_.steady(soil, place);
    if (load == 0 || first_cone(strength, 1, place, {0, 0, 0}).x[0] > 1e-3 * load ||
        confinement > 1e-3 * load || std::abs(pores_.excess(stretch.cell, place)) > load)
      return greatest_factor;
    if (confinement < -load)
      return 0;
    const double pore_pressure = (soil.pore_pressure_ratio ? pores_.steady(soil, below) : 0) +
                                 pores_.excess(stretch.cell, below) -
                                 pores_.excess(stretch.cell, place);
    const Layer layer{normal, depth * force, pore_pressure};
    return greatest_factor_where(
        [&](double factor) { return overstress_in_layer(strength, factor, below, layer) <= 0; });
  }

private:
  bool is_wet(const Point &normal, const Point &place, const Nearness &nearness) const {
    const model::WaterTable &water = model_.actions.water;
    const double gap = place[1] - water.level(place[0]);
    const double divergence = std::abs(dot(normal, {1, water.inclination(place[0])}));
    return gap <= 0 || (gap <= nearness.gap * extent_ && divergence <= nearness.divergence);
  }

  const model::Model &model_;
  model::PorePressure pores_;
  double extent_;
};

/// A stretch as weak as the weakest, and in line with it, lengthens it.
void keep_weaker(std::optional<LocalFailure> &weakest, const model::Stretch &stretch,
                 double factor) {
  if (factor < (weakest ? weakest->factor * (1 - same_factor) : greatest_factor)) {
    weakest = {Outcome::shallow_slip, factor, stretch.ends, stretch.cell};
    return;
  }
  if (!weakest || factor > weakest->factor * (1 + same_factor))
    return;
  const double tolerance = 1e-6 * distance(stretch.ends[0], stretch.ends[1]);
  for (const Point &end : stretch.ends)
    for (unsigned side = 0; side < 2; ++side)
      if (auto &ends = weakest->stretch;
          distance_to_segment(ends[side], end, ends[1 - side]) < tolerance)
        ends[side] = end;
}

} // namespace

void find_infinite_slopes(const model::Model &model, const SearchLimits &limits,
                          LocalFailures &weakest) {
  const InfiniteSlopes slopes(model);
  for (const model::Stretch &stretch : model::outline_stretches(model)) {
    if (!model.is_free(stretch.edge) || !model.can_yield(stretch.cell) ||
        model.is_undrained(stretch.cell))
      continue;
    const auto [from, to] = stretch.ends;
    for (const double fraction : {0.02, 0.5, 0.98}) {
      const Point place = between(from, to, fraction);
      if (limits.excludes(place - probe_depth * distance(from, to) * right_normal(from, to)))
        continue;
      const double factor = slopes.factor_at(stretch, place, on_the_face);
      keep_weaker(weakest.exact, stretch, factor);
      if (!model.actions.water.points.empty())
        if (const double wet = slopes.factor_at(stretch, place, almost_on_the_face); wet < factor)
          keep_weaker(weakest.approximate, stretch, wet);
    }
  }
}

} // namespace argil::analysis
