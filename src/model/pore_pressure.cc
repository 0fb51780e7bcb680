#include "model/pore_pressure.h"

#include <algorithm>

namespace argil::model {
namespace {

constexpr std::size_t strips = 256;

} // namespace

PorePressure::PorePressure(const Model &model)
    : model_(model), box_(model.mesh.bounding_box()), interfaces_(strips) {
  for (unsigned index = 0; index < model.mesh.edges.size(); ++index) {
    const auto &edge = model.mesh.edges[index];
    if (!edge.on_outline() && model.soil_index(edge.cells[0]) == model.soil_index(edge.cells[1]))
      continue;
    const std::size_t first = strip_of(model.mesh.vertices[edge.vertices[0]][0]);
    const std::size_t second = strip_of(model.mesh.vertices[edge.vertices[1]][0]);
    for (std::size_t strip = std::min(first, second); strip <= std::max(first, second); ++strip)
      interfaces_[strip].push_back(index);
  }
}

std::size_t PorePressure::strip_of(double x) const {
  const double share = (x - box_[0][0]) / (box_[1][0] - box_[0][0]);
  return static_cast<std::size_t>(std::clamp(share * strips, 0.0, strips - 1.0));
}

double PorePressure::overburden(const mesh::Point &place) const {
  const double table = model_.actions.water.level(place[0]);
  double weight = 0;
  for (const unsigned index : interfaces_[strip_of(place[0])]) {
    const auto &edge = model_.mesh.edges[index];
    const mesh::Point &from = model_.mesh.vertices[edge.vertices[0]];
    const mesh::Point &to = model_.mesh.vertices[edge.vertices[1]];
    if ((from[0] <= place[0]) == (to[0] <= place[0]))
      continue;
    const double level = from[1] + (place[0] - from[0]) * (to[1] - from[1]) / (to[0] - from[0]);
    if (level <= place[1])
      continue;
    // Each soil counts from the place up to its top, less from the place up to its underside.
    const double wet = std::clamp(table, place[1], level) - place[1];
    const auto column = [&](unsigned cell) {
      const material::Soil &soil = model_.soil(cell);
      return soil.saturated_unit_weight * wet + soil.unit_weight * (level - place[1] - wet);
    };
    const double left_less_right =
        column(edge.cells[0]) - (edge.on_outline() ? 0 : column(edge.cells[1]));
    weight += to[0] < from[0] ? left_less_right : -left_less_right;
  }
  return weight;
}

double PorePressure::excess(unsigned cell, const mesh::Point &place) const {
  const auto &field = model_.state.excess_pressure;
  return field && !model_.soil(cell).undrained ? field->at(cell, place) : 0;
}

double PorePressure::steady(const material::Soil &soil, const mesh::Point &place) const {
  if (follows_table(soil))
    return model_.actions.water.pressure(place);
  return soil.undrained ? 0 : *soil.pore_pressure_ratio * overburden(place);
}

mesh::Point PorePressure::body_force(const material::Soil &soil, const mesh::Point &place) const {
  const WaterTable &water = model_.actions.water;
  const bool wet = place[1] < water.level(place[0]);
  const double weight = wet ? soil.saturated_unit_weight : soil.unit_weight;
  const mesh::Point force = {weight * model_.actions.seismic[0],
                             weight * (model_.actions.seismic[1] - 1)};
  if (!wet || !follows_table(soil))
    return force;
  return {force[0] - water.unit_weight * water.inclination(place[0]), force[1] + water.unit_weight};
}

} // namespace argil::model
