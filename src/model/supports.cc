#include "model/supports.h"

#include "geometry/outline.h"
#include "geometry/plane.h"
#include "input/text.h"

#include <fmt/format.h>

#include <map>

namespace argil::model {

namespace {

using Support = BoundaryCondition::Support;

std::array<bool, 2> held_directions(const mesh::CoarseMesh &mesh, unsigned edge,
                                    const BoundaryCondition &condition) {
  if (!condition.is_roller())
    return {condition.support == Support::fixed || condition.support == Support::fixed_x,
            condition.support == Support::fixed || condition.support == Support::fixed_y};
  const auto [from, to] = mesh.ends(edge);
  const double run = std::abs(to[0] - from[0]);
  const double rise = std::abs(to[1] - from[1]);
  if (std::min(run, rise) > std::tan(geometry::greatest_lean * plane::degree) * std::max(run, rise))
    throw input::InputError(
        condition.location,
        fmt::format("Boundary {}: Support = {} needs a vertical or horizontal boundary, and "
                    "this one is inclined at ({:.10g}, {:.10g}). Use fixed, fixed x or fixed y.",
                    condition.name, condition.support == Support::roller ? "roller" : "symmetry",
                    from[0], from[1]));
  return {run < rise, rise < run};
}

/// For each direction, the span across it of the places that are held in it.
struct Holds {
  static constexpr double far = std::numeric_limits<double>::infinity();
  std::array<double, 2> least = {far, far};
  std::array<double, 2> most = {-far, -far};

  void add(const Point &place, unsigned axis) {
    least[axis] = std::min(least[axis], place[1 - axis]);
    most[axis] = std::max(most[axis], place[1 - axis]);
  }

  const char *free_motion() const {
    if (least[0] == far || least[1] == far)
      return least[0] == far ? "slide along x" : "move along y";
    return least[0] == most[0] && least[1] == most[1] ? "turn" : nullptr;
  }
};

std::vector<unsigned> pieces_of(const mesh::CoarseMesh &mesh) {
  std::vector<std::array<unsigned, 2>> joins;
  for (const auto &edge : mesh.edges)
    if (!edge.on_outline())
      joins.push_back(edge.cells);
  return geometry::pieces(mesh.cells.size(), joins);
}

} // namespace

void place_supports(Model &model, const std::vector<std::string> &released) {
  model.supports.assign(model.mesh.edges.size(), {false, false});
  for (const std::string_view name : {"left", "right", "bottom"}) {
    const auto *boundary = model.mesh.boundary(name);
    if (boundary && std::ranges::none_of(released, [&](const std::string &other) {
          return input::same_name(other, name);
        }))
      for (const unsigned edge : boundary->edges)
        model.supports[edge] = {true, name == "bottom"};
  }
  for (const BoundaryCondition &condition : model.actions.boundaries)
    if (condition.support != Support::unchanged)
      for (const unsigned edge : model.boundary_edges(condition.name, condition.location))
        model.supports[edge] = held_directions(model.mesh, edge, condition);
}

std::optional<std::string> free_motion(const Model &model, const std::vector<Pin> &pins) {
  const mesh::CoarseMesh &mesh = model.mesh;
  const std::vector<unsigned> piece_of = pieces_of(mesh);
  std::map<unsigned, Holds> pieces;
  for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
    if (model.present(cell))
      pieces.try_emplace(piece_of[cell]);
  for (unsigned edge = 0; edge < mesh.edges.size(); ++edge)
    for (unsigned axis = 0; axis < 2; ++axis)
      if (model.supports[edge][axis])
        for (const Point &end : mesh.ends(edge))
          pieces[piece_of[mesh.edges[edge].cells[0]]].add(end, axis);

  for (auto &[cell, holds] : pieces) {
    for (const Pin &pin : pins)
      holds.add(pin.place, pin.axis);
    if (const char *motion = holds.free_motion())
      return pieces.size() == 1 ? fmt::format("the whole model free to {}", motion)
                                : fmt::format("the piece with the region \"{}\" free to {}",
                                              mesh.zones[mesh.cells[cell].zone].name, motion);
  }
  return std::nullopt;
}

void require_support(const Model &model, const input::Location &file) {
  // A mesh in pieces gets here only to be viewed, and has its own warning.
  if (const auto [first, last] = std::ranges::minmax(pieces_of(model.mesh)); first != last)
    return;
  if (const auto motion = free_motion(model))
    throw input::InputError(file, fmt::format("the supports leave {}. Add a Boundary subsection "
                                              "with \"set Support = fixed\".",
                                              *motion));
}

} // namespace argil::model
