#include "model/model.h"

#include "base/parallel.h"
#include "base/timing.h"
#include "input/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace argil::model {
namespace {

using Support = BoundaryCondition::Support;

std::array<mesh::Point, 2> ends_of(const mesh::CoarseMesh &mesh, unsigned edge) {
  return {mesh.vertices[mesh.edges[edge].vertices[0]], mesh.vertices[mesh.edges[edge].vertices[1]]};
}

std::array<bool, 2> held_directions(const mesh::CoarseMesh &mesh, unsigned edge,
                                    const BoundaryCondition &condition) {
  if (condition.support != Support::roller)
    return {condition.support == Support::fixed || condition.support == Support::fixed_x,
            condition.support == Support::fixed || condition.support == Support::fixed_y};
  const auto [from, to] = ends_of(mesh, edge);
  const double run = std::abs(to[0] - from[0]);
  const double rise = std::abs(to[1] - from[1]);
  if (std::min(run, rise) > 1e-3 * std::max(run, rise))
    throw input::InputError(
        condition.location,
        fmt::format("Boundary {}: Support = roller needs a vertical or horizontal boundary, and "
                    "this one is inclined at ({:.10g}, {:.10g}). Use fixed, fixed x or fixed y.",
                    condition.name, from[0], from[1]));
  return {run < rise, rise < run};
}

void place_supports(Model &model) {
  model.supports.assign(model.mesh.edges.size(), {false, false});
  for (const std::string_view name : {"left", "right", "bottom"})
    if (const auto *boundary = model.mesh.boundary(name))
      for (const unsigned edge : boundary->edges)
        model.supports[edge] = {true, name == "bottom"};
  for (const BoundaryCondition &condition : model.actions.boundaries)
    for (const unsigned edge : model.boundary_edges(condition.name, condition.location)) {
      if (condition.support != Support::unchanged)
        model.supports[edge] = held_directions(model.mesh, edge, condition);
      if (condition.pressure != 0 && !model.mesh.edges[edge].on_outline())
        throw input::InputError(
            condition.location,
            fmt::format("Boundary {}: Pressure = {} needs a boundary on the "
                        "outline, and this one runs inside the mesh. Delete it.",
                        condition.name, condition.pressure));
    }
}

void check_surcharges(const Model &model) {
  if (model.actions.surcharges.empty())
    return;
  const std::vector<unsigned> surface = model.ground_surface();
  const auto [low, high] = model.mesh.bounding_box();
  for (const Surcharge &load : model.actions.surcharges)
    if (std::none_of(surface.begin(), surface.end(), [&](unsigned edge) {
          const auto [right, left] = ends_of(model.mesh, edge);
          return left[0] < load.to_x && right[0] > load.from_x;
        }))
      throw input::InputError(
          load.location, fmt::format("Surcharge {}: there is no free ground from x = {} to {}. "
                                     "Place it on the model, which spans x = {:.10g} to {:.10g}.",
                                     load.name, load.from_x, load.to_x, low[0], high[0]));
}

} // namespace

const std::vector<unsigned> &Model::boundary_edges(std::string_view name,
                                                   const input::Location &where) const {
  const auto *found = mesh.boundary(name);
  if (found && !found->edges.empty())
    return found->edges;
  std::vector<std::string> names;
  for (const auto &boundary : mesh.boundaries)
    if (!boundary.edges.empty())
      names.push_back(boundary.name);
  throw input::InputError(where, fmt::format("the mesh has no boundary \"{}\". Use one of: {}.",
                                             name, input::join(names)));
}

std::vector<unsigned> Model::free_edges() const {
  std::vector<unsigned> edges;
  for (unsigned edge = 0; edge < mesh.edges.size(); ++edge)
    if (mesh.edges[edge].on_outline() && !supports[edge][0] && !supports[edge][1])
      edges.push_back(edge);
  return edges;
}

std::vector<unsigned> Model::ground_surface() const {
  std::vector<unsigned> facing_up = free_edges();
  // The cell lies to the left of an edge, so one that faces up runs from right to left.
  std::erase_if(facing_up, [&](unsigned edge) {
    const auto [from, to] = ends_of(mesh, edge);
    return from[0] - to[0] <= 1e-6 * std::abs(from[1] - to[1]);
  });
  std::vector<unsigned> surface;
  for (const unsigned edge : facing_up) {
    const auto ends = ends_of(mesh, edge);
    const mesh::Point middle = {(ends[0][0] + ends[1][0]) / 2, (ends[0][1] + ends[1][1]) / 2};
    if (std::none_of(facing_up.begin(), facing_up.end(), [&](unsigned other) {
          const auto [right, left] = ends_of(mesh, other);
          const double share = (middle[0] - left[0]) / (right[0] - left[0]);
          return other != edge && share >= 0 && share < 1 &&
                 left[1] + share * (right[1] - left[1]) > middle[1];
        }))
      surface.push_back(edge);
  }
  return surface;
}

Model make_model(const mesh::Geometry &geometry, std::vector<material::Soil> soils, Actions actions,
                 MPI_Comm communicator, bool only_to_view) {
  const timing::Scope timer(timing::Phase::meshing);
  mesh::MeshRequest request{{}, only_to_view};
  for (const Surcharge &load : actions.surcharges)
    if (load.pressure > 0)
      request.load_edges.insert(request.load_edges.end(), {load.from_x, load.to_x});
  std::string bytes;
  parallel::on_root(communicator, [&] { bytes = mesh::serialize(geometry.make_mesh(request)); });
  parallel::broadcast(bytes, 0, communicator);

  Model model{mesh::deserialize(bytes), std::move(soils), {}, std::move(actions), {}};
  std::vector<std::string> names;
  names.reserve(model.soils.size());
  for (const material::Soil &soil : model.soils)
    names.push_back(soil.name);
  model.soil_of_zone = mesh::assign_materials(model.mesh, names);
  place_supports(model);
  check_surcharges(model);
  return model;
}

void require_support(const Model &model, const input::Location &file) {
  // For each direction, the span across it of the places that are held in it.
  constexpr double far = std::numeric_limits<double>::infinity();
  std::array<double, 2> least = {far, far};
  std::array<double, 2> most = {-far, -far};
  for (unsigned edge = 0; edge < model.supports.size(); ++edge)
    for (unsigned axis = 0; axis < 2; ++axis)
      if (model.supports[edge][axis])
        for (const mesh::Point &end : ends_of(model.mesh, edge)) {
          least[axis] = std::min(least[axis], end[1 - axis]);
          most[axis] = std::max(most[axis], end[1 - axis]);
        }
  const char *motion = least[0] == far                              ? "slide along x"
                       : least[1] == far                            ? "move along y"
                       : least[0] == most[0] && least[1] == most[1] ? "turn"
                                                                    : nullptr;
  if (motion)
    throw input::InputError(file, fmt::format("the supports leave the whole model free to {}. Add "
                                              "a Boundary subsection with \"set Support = fixed\".",
                                              motion));
}

std::vector<std::string> model_warnings(const Model &model) {
  std::vector<std::string> warnings = model.mesh.warnings;
  const auto [low, high] = model.mesh.bounding_box();
  const WaterTable &water = model.actions.water;
  const bool wet =
      std::any_of(model.mesh.vertices.begin(), model.mesh.vertices.end(),
                  [&](const mesh::Point &vertex) { return water.pressure(vertex) > 0; });
  if (!water.points.empty() && !wet)
    warnings.push_back(water.location.describe(
        fmt::format("the water table lies below the whole model, which begins at y = {:.10g}, so "
                    "it has no effect. Check its coordinates.",
                    low[1])));
  if (water.points.size() > 1 && (water.points.back()[0] < low[0] || water.points[0][0] > high[0]))
    warnings.push_back(water.location.describe(
        "the water table lies beside the model, so only the level of its nearer end counts. "
        "Check its coordinates."));

  for (unsigned index = 0; index < model.soils.size(); ++index) {
    const material::Soil &soil = model.soils[index];
    const double weight_ratio = soil.saturated_unit_weight / water.unit_weight;
    if (std::count(model.soil_of_zone.begin(), model.soil_of_zone.end(), index) == 0)
      warnings.push_back(soil.location.describe(fmt::format(
          "Material {} fills no region, so it has no effect. Check the names.", soil.name)));
    else if (wet && soil.saturated_unit_weight > 0 && (weight_ratio < 1 || weight_ratio > 4))
      warnings.push_back(soil.location.describe(fmt::format(
          "Material {} weighs {:.3g} times as much as water ({}). If the file is not in kN and m, "
          "set Water/Unit weight in its units.",
          soil.name, weight_ratio, water.unit_weight)));
  }
  for (const Surcharge &load : model.actions.surcharges)
    if (const double slack = 1e-6 * (high[0] - low[0]);
        load.from_x < low[0] - slack || load.to_x > high[0] + slack)
      warnings.push_back(load.location.describe(fmt::format(
          "Surcharge {} reaches beyond the model. Only the part on it counts.", load.name)));
  return warnings;
}

} // namespace argil::model
