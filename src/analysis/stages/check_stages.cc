#include "analysis/stages/conditions.h"
#include "material/umat/adapter.h"

#include <boost/pending/disjoint_sets.hpp>
#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace argil::analysis {
namespace {

[[noreturn]] void refuse(const Stage &stage, std::string_view message) {
  throw input::InputError(stage.location,
                          fmt::format("{}{}: {}", stage.initial ? "" : "Stage ",
                                      stage.initial ? "Initial stress" : stage.name, message));
}

/// For each direction, the span across it of the places that are held in it.
struct Holds {
  static constexpr double far = std::numeric_limits<double>::infinity();
  std::array<double, 2> least = {far, far};
  std::array<double, 2> most = {-far, -far};

  void add(const mesh::Point &place, unsigned axis) {
    least[axis] = std::min(least[axis], place[1 - axis]);
    most[axis] = std::max(most[axis], place[1 - axis]);
  }

  const char *free_motion() const {
    if (least[0] == far || least[1] == far)
      return least[0] == far ? "slide along x" : "move along y";
    return least[0] == most[0] && least[1] == most[1] ? "turn" : nullptr;
  }
};

/// Excavation may cut the model into pieces, and each needs its own supports.
void require_support(const model::Model &model, const Plan &plan, const Stage &stage) {
  const mesh::CoarseMesh &mesh = model.mesh;
  boost::disjoint_sets_with_storage<> pieces(mesh.cells.size());
  for (const auto &edge : mesh.edges)
    if (!edge.on_outline())
      pieces.union_set(edge.cells[0], edge.cells[1]);
  std::map<unsigned, Holds> holds;
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
    if (model.present(cell))
      holds.try_emplace(pieces.find_set(cell));
  if (holds.empty())
    refuse(stage, "no ground is left. Excavate fewer regions.");
  for (std::size_t edge = 0; edge < mesh.edges.size(); ++edge)
    for (unsigned axis = 0; axis < 2; ++axis)
      for (const unsigned vertex : mesh.edges[edge].vertices)
        if (model.supports[edge][axis])
          holds[pieces.find_set(mesh.edges[edge].cells[0])].add(mesh.vertices[vertex], axis);
  for (auto &[cell, held] : holds) {
    for (const Pin &pin : plan.pins)
      held.add(pin.place, pin.axis);
    if (const char *motion = held.free_motion())
      refuse(stage,
             fmt::format("the supports leave {} free to {}. Hold a boundary with "
                         "\"set Displacement x = 0\" and \"set Displacement y = 0\"{}.",
                         holds.size() == 1 ? "the model"
                                           : fmt::format("the piece with the region \"{}\"",
                                                         mesh.zones[mesh.cells[cell].zone].name),
                         motion, stage.initial ? " in the first stage" : ""));
  }
}

void check_water(const model::Model &model, const Stage &stage,
                 std::vector<std::string> &warnings) {
  const std::vector<bool> drained = named_zones(model, stage.drained_regions);
  bool any_wet = false;
  for (std::size_t zone = 0; zone < drained.size(); ++zone) {
    const material::Soil &soil = model.soils[model.soil_of_zone[zone]];
    if (model.absent_zones[zone] || soil.undrained || drained[zone])
      continue;
    any_wet = true;
    const bool flows = stage.drainage == Stage::Drainage::consolidating;
    if (!soil.porosity || (flows && !soil.hydraulic_conductivity))
      throw input::InputError(
          soil.location,
          fmt::format("Material {} has no {}, which the {} stage \"{}\" needs. Set it, or list the "
                      "region under the stage's Drained regions.",
                      soil.name, soil.porosity ? "Hydraulic conductivity" : "Porosity",
                      flows ? "consolidating" : "undrained", stage.name));
  }
  if (!any_wet)
    warnings.push_back(stage.location.describe(
        fmt::format("Stage {} has no pore pressure to solve for: every material is in total stress "
                    "or drained. A material in effective stress has Drainage = drained.",
                    stage.name)));
}

void check_boundary(const model::Model &model, const BoundaryAction &action,
                    std::vector<std::string> &warnings) {
  const auto about = [&](std::string_view message) {
    return action.location.describe(fmt::format("Boundary {}: {}", action.name, message));
  };
  bool present = false;
  bool exposed = false;
  bool can_move = false;
  for (const unsigned index : model.boundary_edges(action.name, action.location)) {
    const auto &edge = model.mesh.edges[index];
    present = present || model.present(edge.cells[0]);
    exposed = exposed || edge.on_outline();
    const mesh::Point &from = model.mesh.vertices[edge.vertices[0]];
    const mesh::Point &to = model.mesh.vertices[edge.vertices[1]];
    for (unsigned axis = 0; axis < 2; ++axis)
      can_move = can_move ||
                 (!model.supports[index][axis] &&
                  std::abs(to[1 - axis] - from[1 - axis]) > 1e-6 * std::abs(to[axis] - from[axis]));
  }
  const bool presses =
      action.pressure && (action.pressure->value != 0 || action.pressure->has_history());
  if (!present && (presses || action.displacement[0] || action.displacement[1]))
    throw input::InputError(about("all of it lies on regions that are absent in this stage. Place "
                                  "them first, or name another boundary."));
  if (presses && !exposed)
    throw input::InputError(about("a Pressure needs a boundary on the outline, and this one runs "
                                  "inside the ground. Excavate one side of it."));
  if (presses && !can_move)
    warnings.push_back(about("the Pressure has no effect, since the boundary is held. Free it "
                             "with the key Release."));
}

} // namespace

std::vector<std::string> check_stages(const model::Model &model, const Plan &plan) {
  std::vector<std::string> warnings;
  // A weak spot divides the strength as a factor of safety does.
  if (!plan.weak_spots.empty() || std::ranges::any_of(plan.stages, &Stage::reduces_strength))
    for (const material::Soil &soil : model.soils)
      material::require_reducible(soil);
  for (std::size_t index = 0; index < plan.stages.size(); ++index) {
    const Stage &stage = plan.stages[index];
    const Conditions conditions = conditions_after(model, plan, index + 1);
    for (const BoundaryAction &action : stage.boundaries)
      check_boundary(conditions.model, action, warnings);
    require_support(conditions.model, plan, stage);
    if (stage.drainage != Stage::Drainage::drained)
      check_water(conditions.model, stage, warnings);
    if (stage.drainage == Stage::Drainage::consolidating && conditions.drains.empty() &&
        stage.drained_regions.names.empty())
      warnings.push_back(stage.location.describe(
          fmt::format("Stage {} consolidates with every boundary sealed, so no water leaves. Give "
                      "a boundary a Pore pressure.",
                      stage.name)));
  }
  return warnings;
}

} // namespace argil::analysis
