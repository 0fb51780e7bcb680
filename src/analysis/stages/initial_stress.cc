#include "analysis/stages/initial_stress.h"

#include "analysis/stages/stage_loading.h"
#include "base/parallel.h"
#include "model/pore_pressure.h"

#include <fmt/core.h>

#include <numbers>

namespace argil::analysis {
namespace {

using material::Kelvin;

/// The pressure of the free water on the ground above a place.
double water_on_ground(const model::Model &model, const std::vector<unsigned> &surface,
                       const mesh::Point &place) {
  for (const unsigned edge : surface) {
    const mesh::Point &right = model.mesh.vertices[model.mesh.edges[edge].vertices[0]];
    const mesh::Point &left = model.mesh.vertices[model.mesh.edges[edge].vertices[1]];
    if (place[0] >= left[0] && place[0] <= right[0])
      return model.actions.water.pressure(
          {place[0], std::lerp(left[1], right[1], (place[0] - left[0]) / (right[0] - left[0]))});
  }
  return 0;
}

} // namespace

void renew_cell(const model::Model &model, const fem::Elements &elements, std::size_t cell,
                const std::function<Kelvin(const mesh::Point &)> &stress, State &state) {
  const std::size_t stride = Skeleton::stride(model);
  const material::Model &model = *model.soil(elements.mesh().cells[cell].coarse_cell).model;
  for (unsigned local = 0; local < elements.points_per_cell(); ++local) {
    const std::size_t point = cell * elements.points_per_cell() + local;
    const std::span variables(&state.variables[point * stride], stride);
    std::ranges::fill(variables, 0.0);
    state.concentration[point] = 0;
    Kelvin::Map(&variables[material::state::stress]) = stress(elements.positions()[point]);
    model.initialize(elements.positions()[point], variables);
  }
}

std::optional<std::string> set_initial_stress(const InitialStress &initial,
                                              const model::Model &model,
                                              const fem::StrainOperator &strain, State &state) {
  const fem::Elements &elements = strain.elements();
  const model::PorePressure pores(model);
  const bool from_weight = initial.kind == InitialStress::Kind::k0;
  const std::vector<unsigned> surface = from_weight && !model.actions.water.points.empty()
                                            ? model.ground_surface()
                                            : std::vector<unsigned>();
  const std::size_t stride = Skeleton::stride(model);
  std::vector<double> end(stride);
  double overstressed = 0;
  for (std::size_t cell = 0; cell < elements.cells(); ++cell) {
    const unsigned coarse = elements.mesh().cells[cell].coarse_cell;
    if (!model.present(coarse))
      continue;
    const auto stress = [&](const mesh::Point &place) {
      if (!from_weight)
        return Kelvin(initial.stress[0], initial.stress[1], initial.stress[2],
                      std::numbers::sqrt2 * initial.stress[3]);
      // K0 is a ratio of effective stresses, also in a material that works in total ones.
      const material::Soil &soil = model.soil(coarse);
      const double ignored = soil.undrained ? model.actions.water.pressure(place) : 0;
      const double vertical =
          pores.overburden(place) + water_on_ground(model, surface, place) - pores.at(soil, place);
      const double across = initial.k0[model.soil_index(coarse)] * (vertical - ignored) + ignored;
      return Kelvin(across, vertical, across, 0);
    };
    renew_cell(model, elements, cell, stress, state);
    for (unsigned local = 0; local < elements.points_per_cell(); ++local) {
      const std::size_t point = cell * elements.points_per_cell() + local;
      const std::span start(&state.variables[point * stride], stride);
      const bool converged =
          model.soil(coarse)
              .model->integrate({.position = elements.positions()[point]}, start, end)
              .converged;
      const Kelvin given = Kelvin::Map(start.data());
      if (!converged || (Kelvin::Map(end.data()) - given).norm() > 1e-6 * given.norm())
        overstressed += elements.weights()[point];
    }
  }
  if (strain.components() > pressure_component) {
    state.solution = corners_of(elements, [&](unsigned cell) {
      return model.present(cell) && !model.soil(cell).undrained;
    });
    for (double &value : state.solution)
      value *= initial.pore_pressure;
  }

  const double share = parallel::sum(overstressed, elements.communicator()) / model.mesh.area();
  if (share < 1e-3)
    return std::nullopt;
  return initial.location.describe(
      fmt::format("the initial stress lies beyond the strength in {:.3g} % of the model, which "
                  "yields at once. Check the stress and the strength.",
                  100 * share));
}

std::vector<double> weakness(const std::vector<WeakSpot> &spots, const fem::Elements &elements) {
  std::vector<double> factors(spots.empty() ? 0 : elements.points(), 1.0);
  for (const WeakSpot &spot : spots) {
    bool found = false;
    for (std::size_t point = 0; point < factors.size(); ++point)
      if (const auto [x, y] = elements.positions()[point];
          std::hypot(x - spot.centre[0], y - spot.centre[1]) <= spot.radius) {
        factors[point] = std::max(factors[point], 1 / spot.strength_ratio);
        found = true;
      }
    if (!parallel::any(found, elements.communicator()))
      throw input::InputError(spot.location,
                              fmt::format("the weak spot at ({:.10g}, {:.10g}) with Radius = {:g} "
                                          "holds no integration point. Move it or enlarge it.",
                                          spot.centre[0], spot.centre[1], spot.radius));
  }
  return factors;
}

} // namespace argil::analysis
