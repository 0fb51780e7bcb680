#include "analysis/stages/conditions.h"

#include "input/text.h"

#include <fmt/core.h>

namespace argil::analysis {
namespace {

using Support = model::BoundaryCondition::Support;
using input::same_name;

/// Leaves what a `Boundary` section at the top of the file has set.
void drop_default_support(model::Model &model, std::string_view name) {
  const auto *boundary = model.mesh.boundary(name);
  if (!boundary ||
      !(same_name(name, "left") || same_name(name, "right") || same_name(name, "bottom")))
    return;
  std::vector<bool> chosen(model.mesh.edges.size(), false);
  for (const model::BoundaryCondition &condition : model.actions.boundaries)
    if (condition.support != Support::unchanged)
      for (const unsigned edge : model.boundary_edges(condition.name, condition.location))
        chosen[edge] = true;
  for (const unsigned edge : boundary->edges)
    if (!chosen[edge])
      model.supports[edge] = {false, false};
}

void hold(model::Model &model, const BoundaryAction &action) {
  for (const unsigned edge : model.boundary_edges(action.name, action.location))
    for (unsigned axis = 0; axis < 2; ++axis)
      model.supports[edge][axis] =
          action.displacement[axis] || (model.supports[edge][axis] && !action.release[axis]);
}

const Stage &first_of_users(const Plan &plan) {
  return plan.stages[plan.stages[0].initial ? 1 : 0];
}

void begin(model::Model &model, const Plan &plan) {
  for (const std::string_view side : {"left", "right", "bottom"})
    if (!plan.default_supports)
      drop_default_support(model, side);
  for (const auto &[name, axis] : {std::pair("y axis", 0), std::pair("x axis", 1)})
    if (const auto *boundary = model.mesh.boundary(name); boundary && model.mesh.polar_centre)
      for (const unsigned edge : boundary->edges)
        model.supports[edge][axis] = true;
  // The supports of the first stage also carry the initial stress.
  for (const BoundaryAction &action : first_of_users(plan).boundaries)
    if (std::ranges::none_of(action.displacement, [](const std::optional<Prescribed> &given) {
          return given && (given->value != 0 || given->has_history());
        }))
      hold(model, {action.name, action.location, action.displacement});

  model.absent_zones.assign(model.mesh.zones.size(), false);
  for (auto stage = plan.stages.rbegin(); stage != plan.stages.rend(); ++stage) {
    const std::vector<bool> placed = named_zones(model, stage->placed);
    const std::vector<bool> excavated = named_zones(model, stage->excavated);
    for (std::size_t zone = 0; zone < placed.size(); ++zone)
      model.absent_zones[zone] = !excavated[zone] && (placed[zone] || model.absent_zones[zone]);
  }
}

void change_zones(model::Model &model, const RegionList &list, bool to_absent) {
  const std::vector<bool> named = named_zones(model, list);
  for (std::size_t zone = 0; zone < named.size(); ++zone) {
    if (named[zone] && model.absent_zones[zone] == to_absent)
      throw input::InputError(
          list.location, fmt::format("the region \"{}\" is {} already. Take it off this list.",
                                     model.mesh.zones[zone].name, to_absent ? "absent" : "there"));
    model.absent_zones[zone] = named[zone] ? to_absent : model.absent_zones[zone];
  }
}

void apply(const Stage &stage, bool is_first, Conditions &conditions) {
  model::Model &model = conditions.model;
  change_zones(model, stage.excavated, true);
  change_zones(model, stage.placed, false);
  for (const BoundaryAction &action : stage.boundaries)
    if (is_first && action.is_mechanical())
      drop_default_support(model, action.name);
  for (const BoundaryAction &action : stage.boundaries) {
    hold(model, action);
    if (action.pressure) {
      std::erase_if(model.actions.boundaries,
                    [&](const auto &earlier) { return same_name(earlier.name, action.name); });
      model.actions.boundaries.push_back(
          {action.name, Support::unchanged, action.pressure->value, action.location});
    }
    if (action.pore_pressure || action.seal)
      std::erase_if(conditions.drains,
                    [&](const auto &earlier) { return same_name(earlier.boundary, action.name); });
    if (action.pore_pressure)
      conditions.drains.push_back({action.name, action.pore_pressure->value});
  }
  if (stage.water)
    model.actions.water = *stage.water;
  for (const model::Surcharge &load : stage.surcharges) {
    std::erase_if(model.actions.surcharges,
                  [&](const auto &earlier) { return same_name(earlier.name, load.name); });
    model.actions.surcharges.push_back(load);
  }
  for (unsigned axis = 0; axis < 2; ++axis)
    model.actions.seismic[axis] = stage.seismic[axis].value_or(model.actions.seismic[axis]);
}

/// Puts the edges of excavations on the outline. An edge with no present cell gets the same cell on
/// both sides, so that it bounds nothing.
void carve(model::Model &model) {
  for (std::size_t index = 0; index < model.mesh.edges.size(); ++index) {
    auto &edge = model.mesh.edges[index];
    const bool left = model.present(edge.cells[0]);
    const bool right = !edge.on_outline() && model.present(edge.cells[1]);
    if (right && !left)
      edge = {{edge.vertices[1], edge.vertices[0]}, {edge.cells[1], edge.cells[0]}};
    if (left != right)
      edge.cells[1] = mesh::CoarseMesh::no_cell;
    if (!left && !right) {
      edge.cells[1] = edge.cells[0];
      model.supports[index] = {false, false};
    }
  }
}

} // namespace

const Conditions::Drain *Conditions::drain(std::string_view boundary) const {
  const auto found = std::ranges::find_if(
      drains, [&](const Drain &candidate) { return same_name(candidate.boundary, boundary); });
  return found == drains.end() ? nullptr : &*found;
}

std::optional<double> Conditions::pressure(std::string_view boundary) const {
  for (const model::BoundaryCondition &condition : model.actions.boundaries)
    if (same_name(condition.name, boundary))
      return condition.pressure;
  return std::nullopt;
}

std::vector<bool> named_zones(const model::Model &model, const RegionList &list) {
  std::vector<bool> named(model.mesh.zones.size(), false);
  for (const std::string &name : list.names) {
    std::vector<std::string> known;
    bool found = false;
    for (std::size_t zone = 0; zone < named.size(); ++zone) {
      known.push_back(model.mesh.zones[zone].name);
      if (same_name(known.back(), name))
        named[zone] = found = true;
    }
    if (!found)
      throw input::InputError(list.location,
                              fmt::format("the geometry has no region \"{}\". Use one of: {}.",
                                          input::excerpt(name), input::join(known)));
  }
  return named;
}

Conditions conditions_after(const model::Model &model, const Plan &plan, std::size_t stages) {
  Conditions conditions{model};
  begin(conditions.model, plan);
  for (std::size_t index = 0; index < stages; ++index)
    apply(plan.stages[index], &plan.stages[index] == &first_of_users(plan), conditions);
  carve(conditions.model);
  return conditions;
}

} // namespace argil::analysis
