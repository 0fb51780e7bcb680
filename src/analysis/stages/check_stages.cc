#include "analysis/stages/conditions.h"

#include "analysis/stages/stage_members.h"
#include "geometry/plane.h"
#include "material/umat/adapter.h"
#include "model/drawdown.h"
#include "model/flow_edges.h"
#include "model/surface.h"
#include "model/water_checks.h"

#include <fmt/format.h>

#include <set>

namespace argil::analysis {

namespace {

/// Checks one stage against the conditions at its end.
class StageCheck {
public:
  StageCheck(const Stage &stage, const Conditions &conditions, Warnings &warnings)
      : stage_(stage), conditions_(conditions), model_(conditions.model),
        flows_(model::flow_edges(model_)), warnings_(warnings) {}

  void check_supports(const Plan &plan) const {
    if (model_.present_soils().empty())
      throw input::InputError(about_stage("no ground is left. Excavate fewer regions."));
    if (const auto motion = model::free_motion(model_, plan.pins))
      throw input::InputError(about_stage(
          fmt::format("the supports leave {}. Hold a boundary with \"set Displacement x = 0\" and "
                      "\"set Displacement y = 0\"{}.",
                      *motion, stage_.initial ? " in the first stage" : "")));
  }

  void check_boundary(const BoundaryAction &action) const {
    const auto about = [&](std::string_view message) {
      return action.location.describe(fmt::format("Boundary {}: {}", action.name, message));
    };
    const bool presses =
        action.pressure && (action.pressure->value != 0 || action.pressure->has_history());
    const Touch touch = touch_of(action.name, action.location);
    if (!touch.present && (presses || action.displacement[0] || action.displacement[1]))
      throw input::InputError(
          about("all of it lies on regions that are absent in this stage. Place "
                "them first, or name another boundary."));
    if (presses && !touch.exposed)
      throw input::InputError(about("a Pressure needs a boundary on the outline, and this one runs "
                                    "inside the ground. Excavate one side of it."));
    if (presses && !touch.can_move)
      warn("no-effect", about("the Pressure has no effect, since the boundary is held. Free it "
                              "with the key Release."));
    if (!touch.present && !action.pore_pressure && !model_.actions.water.first_head())
      warn("absent-ground", about("all of it lies on ground that is absent in this stage, so this "
                                  "has no effect. Name another boundary."));
  }

  /// Those of this stage and those that earlier ones left. `told` has the names of those that
  /// have had their warning.
  void check_standing_conditions(std::set<std::string> &told) const {
    const auto tell = [&](const std::string &subject, std::string_view fault) {
      if (told.insert(subject).second)
        warn("absent-ground",
             about_stage(fmt::format("{} {}, so it has no effect. Check its place, or take it off.",
                                     subject, fault)));
    };
    constexpr std::string_view absent = "lies on ground that is absent";
    for (const model::Surcharge &load : model_.actions.surcharges)
      if (load.presses() && !model::lies_on_ground(model_, load))
        tell(load.title(), absent);
    for (const model::BoundaryCondition &condition : model_.actions.boundaries) {
      const Touch touch = touch_of(condition.name, condition.location);
      const bool holds = condition.support != model::BoundaryCondition::Support::unchanged;
      if (!touch.present && (holds || condition.pressure != 0))
        tell("the condition on boundary " + condition.name, absent);
      else if (!touch.exposed && condition.pressure != 0)
        tell("the pressure on boundary " + condition.name, "lies under ground that was placed");
    }
    for (const Conditions::Drain &drain : conditions_.drains)
      if (const Touch touch = touch_of(drain.boundary, stage_.location);
          !touch.wet && stage_.drainage == Stage::Drainage::consolidating)
        tell("the drain on boundary " + drain.boundary,
             touch.present ? "touches only material in total stress" : absent);
    for (const MaterialChange &change : stage_.materials)
      if (!any_present(change.region) && stage_.placed.names.empty())
        warn("absent-ground", change.region.location.describe(fmt::format(
                                  "the region \"{}\" is absent in this stage, so its new material "
                                  "counts only once it is placed.",
                                  change.region.names.front())));
  }

  void check_pore_water() const {
    const std::vector<bool> undrained = undrained_zones(conditions_, stage_);
    const bool flows = stage_.drainage == Stage::Drainage::consolidating;
    for (unsigned zone = 0; zone < undrained.size(); ++zone)
      if (undrained[zone])
        check_undrained_soil(model_.soils[model_.soil_of_zone[zone]], flows);
    const std::vector<bool> placed = named_zones(model_, stage_.placed);
    for (unsigned zone = 0; zone < placed.size(); ++zone)
      if (placed[zone] && conditions_.granular_fills[zone])
        warn("granular-fill",
             about_stage(fmt::format(
                 "the region \"{}\" has no cohesion and is placed above the water table, so it is "
                 "taken as drained: undrained, it would have no strength and collapse. List it "
                 "under Drained regions to say so.",
                 model_.mesh.zones[zone].name)));

    if (std::ranges::count(undrained, true) == 0)
      warn("no-effect",
           about_stage("there is no pore pressure to solve for: every material is in total stress "
                       "or drained. A material in effective stress has Drainage = drained."));
    for (unsigned edge = 0; edge < flows_.size() && flows; ++edge)
      if (flows_[edge].is_sealed && !model_.mesh.edges[edge].on_outline())
        warn("cut-off-leaks",
             about_stage(
                 "excess pore pressure crosses a cut-off while the soil consolidates, so it may "
                 "drain too soon. For a tight one, draw a thin region of low conductivity."));
    if (flows && conditions_.drains.empty() && stage_.drained_regions.names.empty() &&
        !model_.actions.water.first_head() &&
        std::ranges::none_of(model_.actions.water.soils, &model::SoilWater::drains_freely) &&
        std::ranges::count(conditions_.granular_fills, true) == 0)
      warn("sealed", about_stage("it consolidates with every boundary sealed, so no water leaves. "
                                 "Give a boundary a Pore pressure."));
  }

  /// `dug` has the zones that stages have excavated. True if it has told of a flood.
  bool check_flooding(const model::Model &whole, const std::vector<bool> &dug,
                      bool is_stated) const {
    bool is_flooded = false;
    bool keeps_pressure = false;
    for (unsigned edge = 0; edge < model_.mesh.edges.size(); ++edge) {
      const auto &cells = whole.mesh.edges[edge].cells;
      if (!model_.mesh.edges[edge].on_outline() || whole.mesh.edges[edge].on_outline() ||
          !dug[whole.mesh.cells[model_.present(cells[0]) ? cells[1] : cells[0]].zone] ||
          !is_submerged(edge))
        continue;
      const material::Soil &soil = model_.soil(model_.mesh.edges[edge].cells[0]);
      is_flooded = is_flooded || !model_.is_dry(edge);
      keeps_pressure =
          keeps_pressure || (model_.is_dry(edge) && !soil.undrained && !soil.pore_pressure_ratio);
    }
    if (keeps_pressure && stage_.drainage == Stage::Drainage::drained && !stage_.reduces_strength)
      warn("dry-face",
           about_stage("the soil keeps the table's pore pressure right up to the dry excavation, "
                       "since no seepage is solved for. That is too severe in a drained stage. "
                       "Give Heads in place of the table, or let it consolidate toward a drain."));
    if (is_flooded && !is_stated)
      warn("flooded",
           about_stage("the excavation lies below the water table, so it floods, and the "
                       "water holds its faces. Set Flooded = false to keep it dry, or "
                       "Flooded = true if this is meant."));
    return is_flooded && !is_stated;
  }

private:
  struct Touch {
    bool present = false;
    bool exposed = false;
    bool can_move = false;
    bool wet = false;
  };

  Touch touch_of(const std::string &boundary, const input::Location &where) const {
    Touch touch;
    for (const unsigned index : model_.boundary_edges(boundary, where)) {
      const auto &edge = model_.mesh.edges[index];
      touch.present = touch.present || model_.present(edge.cells[0]);
      touch.exposed = touch.exposed || edge.on_outline();
      for (const unsigned cell : edge.cells)
        touch.wet = touch.wet || (cell != mesh::CoarseMesh::no_cell && model_.present(cell) &&
                                  !model_.soil(cell).undrained);
      const auto [from, to] = model_.mesh.ends(index);
      for (unsigned axis = 0; axis < 2; ++axis)
        touch.can_move = touch.can_move || (!model_.supports[index][axis] &&
                                            std::abs(to[1 - axis] - from[1 - axis]) >
                                                1e-6 * std::abs(to[axis] - from[axis]));
    }
    return touch;
  }

  bool any_present(const RegionList &list) const {
    const std::vector<bool> named = named_zones(model_, list);
    for (unsigned zone = 0; zone < named.size(); ++zone)
      if (named[zone] && model_.zone_is_present(zone))
        return true;
    return false;
  }

  bool is_submerged(unsigned edge) const {
    const auto [from, to] = model_.mesh.ends(edge);
    const double tolerance = 1e-3 * plane::distance(from, to);
    return std::ranges::any_of(std::array{from, to}, [&](const mesh::Point &end) {
      return end[1] <
             (flows_.empty() ? model_.actions.water.table.level(end[0]) : flows_[edge].level) -
                 tolerance;
    });
  }

  void check_undrained_soil(const material::Soil &soil, bool flows) const {
    if (!soil.porosity || (flows && !soil.hydraulic_conductivity))
      throw input::InputError(
          soil.location,
          fmt::format("Material {} has no {}, which the {} stage \"{}\" needs. Set it, or list the "
                      "region under the stage's Drained regions.",
                      soil.name, soil.porosity ? "Hydraulic conductivity" : "Porosity",
                      flows ? "consolidating" : "undrained", stage_.name));
    constexpr double noticeable_dilatancy = 1e-3;
    if (!flows && material::dilatancy(*soil.model, model_.mesh.bounding_box()[0]).value_or(0) >
                      noticeable_dilatancy)
      warn("undrained-dilation",
           soil.location.describe(fmt::format(
               "Material {} dilates, and a stage keeps it undrained. Suction then raises its "
               "strength without end, so it carries too much and has no limit load. Set Dilation "
               "angle = 0. An undrained factor of safety leaves further dilation out.",
               soil.name)));
  }

  std::string about_stage(std::string_view message) const {
    return stage_.location.describe(fmt::format("{}: {}", stage_.title(), message));
  }

  void warn(const char *code, std::string text) const {
    append(warnings_, {{code, std::move(text)}});
  }

  const Stage &stage_;
  const Conditions &conditions_;
  const model::Model &model_;
  std::vector<model::FlowEdge> flows_;
  Warnings &warnings_;
};

/// A stage's `Sealed` also serves to close a drain, with no seepage.
void require_head(const model::Model &model, const Plan &plan) {
  if (has_seepage(model.actions, plan))
    return;
  std::vector<model::FlowBoundary> all = model.actions.water.boundaries;
  for (const Stage &stage : plan.stages)
    std::ranges::copy_if(stage.flow_boundaries, std::back_inserter(all),
                         [](const model::FlowBoundary &one) {
                           return !one.line.empty() || one.drain || one.inflow || one.rainfall;
                         });
  model::require_head(all);
}

} // namespace

Warnings check_stages(const model::Model &model, const Plan &plan) {
  // A weak spot divides the strength as a factor of safety does.
  if (!model.weak_spots.empty() || std::ranges::any_of(plan.stages, &Stage::reduces_strength))
    for (const material::Soil &soil : model.soils)
      material::require_reducible(soil);

  require_head(model, plan);
  Warnings warnings = model::check_water(conditions_after(model, plan, 0).model);
  append(warnings, check_members(model, plan));
  std::set<std::string> told;
  std::vector<bool> dug(model.mesh.zones.size(), false);
  bool flooding_is_stated = false;
  for (std::size_t index = 0; index < plan.stages.size(); ++index) {
    const Stage &stage = plan.stages[index];
    const Conditions conditions = conditions_after(model, plan, index + 1);
    const StageCheck check(stage, conditions, warnings);
    for (const BoundaryAction &action : stage.boundaries)
      check.check_boundary(action);
    check.check_supports(plan);
    check.check_standing_conditions(told);
    if (stage.changes_flow())
      append(warnings, model::check_water(conditions.model));
    if (stage.drawdown)
      append(warnings,
             model::check_drawdown(conditions_after(model, plan, index).model, *stage.drawdown));
    if (stage.drainage != Stage::Drainage::drained)
      check.check_pore_water();
    const std::vector<bool> excavated = named_zones(model, stage.excavated);
    std::transform(dug.begin(), dug.end(), excavated.begin(), dug.begin(), std::logical_or());
    flooding_is_stated = flooding_is_stated || stage.flooded.has_value();
    flooding_is_stated = check.check_flooding(model, dug, flooding_is_stated) || flooding_is_stated;
  }
  return warnings;
}

} // namespace argil::analysis
