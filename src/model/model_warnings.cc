#include "model/model.h"

#include <fmt/format.h>

namespace argil::model {
namespace {

bool floats(const Model &model, unsigned soil) {
  const Groundwater &water = model.actions.water;
  const double weight = model.soils[soil].saturated_unit_weight;
  if (weight == 0 || weight >= water.unit_weight || water.table.points.empty())
    return false;
  return std::ranges::any_of(model.mesh.cells, [&](const mesh::CoarseMesh::Cell &cell) {
    return model.soil_of_zone[cell.zone] == soil &&
           std::ranges::any_of(cell.vertices, [&](unsigned vertex) {
             const auto [x, y] = model.mesh.vertices[vertex];
             return water.table.level(x) > y;
           });
  });
}

} // namespace

Warnings model_warnings(const Model &model, const std::vector<unsigned> &later_soils) {
  Warnings warnings;
  for (const std::string &text : model.mesh.warnings)
    warnings.push_back({"mesh", text});
  const Groundwater &water = model.actions.water;
  const auto check_line = [&](const WaterTable &line, std::string_view name) {
    if (line.points.empty())
      return;
    const auto [lowest, highest] = model.mesh.bounding_box();
    const auto level_of = [](const mesh::Point &point) { return point[1]; };
    if (line.is_checked && (line.points.back()[0] < lowest[0] || line.points[0][0] > highest[0]) &&
        std::ranges::count(line.points, line.points[0][1], level_of) < std::ssize(line.points))
      throw input::InputError(
          line.location,
          fmt::format("the {} lies beside the model, which runs from x = {:.10g} to {:.10g}. Give "
                      "it in the model's coordinates, or give one point for a level line.",
                      name, lowest[0], highest[0]));
    if (std::ranges::none_of(model.mesh.vertices, [&](const mesh::Point &vertex) {
          return line.level(vertex[0]) > vertex[1];
        }))
      warnings.push_back({"no-effect", line.location.describe(fmt::format(
                                           "the {} lies below the whole model, which begins at y = "
                                           "{:.10g}, so it has no effect. Check its coordinates.",
                                           name, lowest[1]))});
  };
  check_line(water.table, "water table");
  for (const SoilWater &own : water.soils)
    check_line(own.piezometric_line, "piezometric line");

  for (unsigned index = 0; index < model.soils.size(); ++index) {
    const material::Soil &soil = model.soils[index];
    if (std::count(model.soil_of_zone.begin(), model.soil_of_zone.end(), index) == 0 &&
        std::ranges::count(later_soils, index) == 0)
      warnings.push_back(
          {"no-effect",
           soil.location.describe(fmt::format(
               "Material {} fills no region, so it has no effect. Check the names.", soil.name))});
    else if (floats(model, index))
      warnings.push_back(
          {"lighter-than-water",
           soil.location.describe(fmt::format(
               "Material {} lies below the water table and is lighter than water, which lifts it. "
               "If {:g} is its buoyant weight, give the total one as Saturated unit weight.",
               soil.name, soil.saturated_unit_weight))});
  }
  return warnings;
}

} // namespace argil::model
