#include "fem/model_loads.h"

#include "base/parallel.h"
#include "base/timing.h"
#include "fem/ground_loads.h"
#include "model/pore_pressure.h"
#include "model/surface.h"

#include <algorithm>
#include <map>

namespace argil::fem {
namespace {

using model::PorePressure;

void add_weight_and_water(const model::Model &model, const PorePressure &pores,
                          const Elements &elements, unsigned components, NodalVector &forces) {
  double heaviest = model.actions.water.unit_weight;
  for (const material::Soil &soil : model.soils)
    heaviest =
        std::max(heaviest, soil.pore_pressure_ratio.value_or(0) * soil.saturated_unit_weight);
  const GroundLoads loads(elements, model.actions.gravity(), heaviest);
  std::vector<double> ratios(elements.points_per_cell());
  for (std::size_t cell = 0; cell < elements.cells(); ++cell) {
    const unsigned coarse = elements.mesh().cells[cell].coarse_cell;
    const material::Soil &soil = model.soil(coarse);
    const auto ground = [&](const Point &place) {
      const PorePressure::Water water = pores.water(coarse, place);
      return GroundLoads::Value{water.saturates ? soil.saturated_unit_weight : soil.unit_weight,
                                soil.undrained ? 0 : water.pressure};
    };
    if (!model.present(coarse))
      continue;
    for (std::size_t own = 0, point = cell * ratios.size(); own < ratios.size(); ++own, ++point)
      ratios[own] = model.ratio(coarse, model::property::unit_weight, elements.positions()[point],
                                elements.sides(point));
    loads.add(cell, ground, ratios, components, forces);
  }
}

void add_free_water(const model::Model &model, const PorePressure &pores, const Elements &elements,
                    unsigned components, NodalVector &forces) {
  std::vector<unsigned> edges;
  for (unsigned edge = 0; edge < model.mesh.edges.size(); ++edge)
    if (model.mesh.edges[edge].on_outline() && std::isfinite(pores.free_level(edge, 0)))
      edges.push_back(edge);
  for (const Face &face : present_faces(model, elements, edges))
    add_pressure(
        elements, face,
        [&](const Point &place) { return pores.free_water(face.coarse_edge, place); }, components,
        forces);
}

void add_excess_pressure(const model::Model &model, const PorePressure &pores,
                         const StrainOperator &strain, NodalVector &forces) {
  const Elements &elements = strain.elements();
  std::vector<PlaneVector> stresses(elements.points(), PlaneVector::Zero());
  for (std::size_t point = 0; point < elements.points(); ++point)
    if (const unsigned cell = elements.coarse_cell_of(point); model.present(cell))
      stresses[point][0] = -pores.excess(cell, elements.positions()[point]);
  strain.add_forces(stresses, forces);
}

void add_water_in_interfaces(const model::Model &model, const PorePressure &pores,
                             const StrainOperator &strain, NodalVector &forces) {
  const MemberOperator &members = strain.members();
  std::vector<PlaneVector> stresses(members.points().size(), PlaneVector::Zero());
  for (std::size_t index = 0; index < stresses.size(); ++index) {
    const MemberOperator::LinePoint &point = members.points()[index];
    if (const unsigned cell = strain.elements().coarse_cell_of(point.soil_point);
        members.block_of(index).kind == MemberOperator::Kind::interface && model.present(cell))
      stresses[index][0] = -pores.at(cell, point.place);
  }
  members.add_forces(stresses, forces);
}

void add_surface_loads(const model::Model &model, const Elements &elements, unsigned components,
                       NodalVector &forces) {
  std::multimap<unsigned, model::Stretch> loaded;
  std::vector<unsigned> edges;
  for (model::Stretch &stretch : model::outline_stretches(model))
    if (stretch.greatest_load() > 0) {
      edges.push_back(stretch.edge);
      loaded.emplace(edges.back(), std::move(stretch));
    }
  for (const Face &face : present_faces(model, elements, edges))
    for (auto [entry, end] = loaded.equal_range(face.coarse_edge); entry != end; ++entry) {
      const model::Stretch &stretch = entry->second;
      constexpr double far = std::numeric_limits<double>::infinity();
      const bool is_whole = stretch.ends == model.mesh.ends(stretch.edge);
      const double from_x = is_whole ? -far : stretch.ends[1][0];
      const double to_x = is_whole ? far : stretch.ends[0][0];
      add_pressure(
          elements, face, [&](const Point &place) { return stretch.pressure_at(place); },
          components, forces, from_x, to_x);
      add_shear(
          elements, face, [&](const Point &place) { return stretch.shear_at(place); }, components,
          forces, from_x, to_x);
    }
}

} // namespace

std::vector<Face> present_faces(const model::Model &model, const Elements &elements,
                                std::span<const unsigned> edges) {
  std::vector<Face> faces = faces_on(elements, model.mesh, edges);
  std::erase_if(faces, [&](const Face &face) {
    return !model.present(elements.mesh().cells[face.cell].coarse_cell);
  });
  return faces;
}

NodalVector model_loads(const model::Model &model, const StrainOperator &strain) {
  const timing::Scope timer(timing::Phase::assembly);
  const Elements &elements = strain.elements();
  const unsigned components = strain.components();
  const model::PorePressure pores(model);
  NodalVector forces(elements.nodes().size() * components, 0);
  add_weight_and_water(model, pores, elements, components, forces);
  // Soil that floats has no load, and rounding must not give it one.
  double noise = 0;
  for (const double force : forces)
    noise = std::max(noise, 1e-12 * std::abs(force));
  noise = parallel::max(noise, elements.communicator());

  add_free_water(model, pores, elements, components, forces);
  if (model.state.excess_pressure)
    add_excess_pressure(model, pores, strain, forces);
  add_water_in_interfaces(model, pores, strain, forces);
  add_surface_loads(model, elements, components, forces);
  elements.nodes().sum(forces, components);
  std::ranges::replace_if(
      forces, [&](double force) { return std::abs(force) < noise; }, 0.0);
  return forces;
}

NodalVector model_supports(const model::Model &model, const Elements &elements,
                           unsigned components) {
  std::vector<unsigned> edges;
  for (unsigned edge = 0; edge < model.supports.size(); ++edge)
    if (model.supports[edge][0] || model.supports[edge][1])
      edges.push_back(edge);
  NodalVector held(elements.nodes().size() * components, 0);
  for (const Face &face : present_faces(model, elements, edges))
    for (const unsigned node : nodes_on(elements, face)) {
      const std::array<bool, 2> &holds = model.supports[face.coarse_edge];
      for (unsigned axis = 0; axis < 2; ++axis)
        if (holds[axis])
          held[node * components + axis] = 1;
      // A roller is a plane of symmetry, in which a wall cannot turn. On a fixed base it can.
      for (auto [own, end] = elements.mesh().rotation_nodes.equal_range(node);
           own != end && holds[0] != holds[1]; ++own)
        held[std::size_t{own->second} * components] = 1;
    }
  elements.nodes().maximum(held, components);
  return held;
}

NodalVector support_motions(const model::Model &model, const Elements &elements) {
  std::vector<unsigned> edges;
  for (unsigned edge = 0; edge < model.motions.size(); ++edge)
    if (model.motions[edge] != Point{0, 0})
      edges.push_back(edge);
  // Forward and backward apart, since ranks can share only the greatest of their values.
  std::array<NodalVector, 2> parts;
  parts.fill(NodalVector(2 * elements.nodes().size(), 0));
  for (const Face &face : present_faces(model, elements, edges))
    for (const unsigned node : nodes_on(elements, face))
      for (unsigned axis = 0; axis < 2; ++axis) {
        const double motion = model.motions[face.coarse_edge][axis];
        double &entry = parts[motion < 0 ? 1 : 0][2 * node + axis];
        entry = std::max(entry, std::abs(motion));
      }
  for (NodalVector &part : parts)
    elements.nodes().maximum(part, 2);
  std::ranges::transform(parts[0], parts[1], parts[0].begin(), std::minus());
  return parts[0];
}

double free_load(const Elements &elements, const NodalVector &loads, const NodalVector &held) {
  double total = 0;
  for (std::size_t entry = 0; entry < 2 * elements.nodes().owned(); ++entry)
    total += held[entry] > 0 ? 0 : std::abs(loads[entry]);
  return parallel::sum(total, elements.communicator());
}

} // namespace argil::fem
