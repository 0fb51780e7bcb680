#include "analysis/incremental/projection.h"

namespace argil::analysis {
namespace {

/// Plastic volume strain for each unit of κ. It is that of a dilation angle of about 5°.
constexpr double least_dilatancy = 0.15;

/// Shears the soil until it flows, so that any model can answer.
bool dilates(const material::Model &model, const mesh::Point &place) {
  std::vector<double> start(material::state::common_size + model.own_variables().size(), 0.0);
  std::fill_n(start.begin(), 3,
              std::max(10 * model.readout(place, {1, 1, 1, 0}, 0, 0).cohesion, 100.0));
  model.initialize(place, start);
  std::vector<double> end = start;
  for (int doubling = -20; doubling < 0; ++doubling) {
    const double shear = std::ldexp(1.0, doubling);
    const material::Response response =
        model.integrate({.strain = {-shear, shear, 0, 0}, .position = place}, start, end);
    const double *plastic = &end[material::state::plastic_strain];
    if (response.converged && response.plastic)
      return -(plastic[0] + plastic[1] + plastic[2]) >
             least_dilatancy * end[material::state::kappa];
  }
  return false;
}

} // namespace

std::vector<bool> cells_to_project(const model::Model &model, const fem::Elements &elements) {
  std::vector<bool> by_soil;
  by_soil.reserve(model.soils.size());
  for (const material::Soil &soil : model.soils)
    by_soil.push_back(!dilates(*soil.model, model.mesh.bounding_box()[0]));
  std::vector<bool> projected;
  projected.reserve(elements.cells());
  for (const auto &cell : elements.mesh().cells)
    projected.push_back(by_soil[model.soil_index(cell.coarse_cell)]);
  return projected;
}

} // namespace argil::analysis
