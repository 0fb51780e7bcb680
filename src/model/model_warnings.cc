#include "model/model.h"

#include "model/member_layout.h"

#include <fmt/format.h>

namespace argil::model {

Warnings model_warnings(const Model &model, const std::vector<unsigned> &later_soils) {
  Warnings warnings = member_warnings(model);
  for (const std::string &text : model.mesh.warnings)
    warnings.push_back({"mesh", text});
  const auto [low, high] = model.mesh.bounding_box();
  const Groundwater &water = model.actions.water;
  bool wet = water.has_other_sources();
  const auto check_line = [&](const WaterTable &line, std::string_view name) {
    const bool reaches = std::ranges::any_of(model.mesh.vertices, [&](const mesh::Point &vertex) {
      return line.level(vertex[0]) > vertex[1];
    });
    const auto [lowest, highest] = model.mesh.bounding_box();
    wet = wet || reaches;
    if (!line.points.empty() && !reaches)
      warnings.push_back({"no-effect", line.location.describe(fmt::format(
                                           "the {} lies below the whole model, which begins at y = "
                                           "{:.10g}, so it has no effect. Check its coordinates.",
                                           name, lowest[1]))});
    if (line.points.size() > 1 &&
        (line.points.back()[0] < lowest[0] || line.points[0][0] > highest[0]))
      warnings.push_back({"water-table", line.location.describe(fmt::format(
                                             "the {} lies beside the model, so only the level of "
                                             "its nearer end counts. Check its coordinates.",
                                             name))});
  };
  check_line(water.table, "water table");
  for (const SoilWater &own : water.soils)
    check_line(own.piezometric_line, "piezometric line");

  for (unsigned index = 0; index < model.soils.size(); ++index) {
    const material::Soil &soil = model.soils[index];
    const double weight_ratio = soil.saturated_unit_weight / water.unit_weight;
    if (std::count(model.soil_of_zone.begin(), model.soil_of_zone.end(), index) == 0 &&
        std::ranges::count(later_soils, index) == 0)
      warnings.push_back(
          {"no-effect",
           soil.location.describe(fmt::format(
               "Material {} fills no region, so it has no effect. Check the names.", soil.name))});
    else if (wet && soil.saturated_unit_weight > 0 && (weight_ratio < 1 || weight_ratio > 4))
      warnings.push_back({"units", soil.location.describe(
                                       fmt::format("Material {} weighs {:.3g} times as much as "
                                                   "water ({}). If the file is not in kN and m, "
                                                   "set Water/Unit weight in its units.",
                                                   soil.name, weight_ratio, water.unit_weight))});
  }
  for (const Surcharge &load : model.actions.surcharges)
    if (const double slack = 1e-6 * (high[0] - low[0]);
        load.from_x < low[0] - slack || load.to_x > high[0] + slack)
      warnings.push_back(
          {"no-effect", load.location.describe(fmt::format(
                            "{} {} reaches beyond the model. Only the part on it counts.",
                            load.is_line_load ? "Strip load" : "Surcharge", load.name))});
  return warnings;
}

} // namespace argil::model
