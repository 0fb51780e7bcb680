#include "fem/model_loads.h"

#include "base/parallel.h"
#include "base/timing.h"
#include "fem/loads.h"
#include "model/pore_pressure.h"
#include "model/surface.h"

#include <algorithm>
#include <map>

namespace argil::fem {
namespace {

using model::PorePressure;

/// The water table's pressure enters through its gradient, which unlike the pressure itself is
/// integrated well across the table. That leaves terms on the edges of the soil that feels it.
void add_water_on_edges(const model::Model &model, const PorePressure &pores,
                        const Elements &elements, unsigned components, NodalVector &forces) {
  const model::WaterTable &water = model.actions.water;
  if (water.points.empty())
    return;
  const auto feels_table = [&](unsigned cell) {
    return PorePressure::follows_table(model.soil(cell));
  };
  std::vector<unsigned> edges;
  for (unsigned edge = 0; edge < model.mesh.edges.size(); ++edge)
    if (const auto &[ends, cells] = model.mesh.edges[edge];
        feels_table(cells[0]) !=
        (cells[1] == mesh::CoarseMesh::no_cell ? !model.is_dry(edge) : feels_table(cells[1])))
      edges.push_back(edge);
  for (const Face &face : present_faces(model, elements, edges)) {
    const bool feels = feels_table(elements.mesh().cells[face.cell].coarse_cell);
    if (feels && !model.mesh.edges[face.coarse_edge].on_outline())
      continue;
    const auto pressure = [&](const Point &place) {
      return pores.free_water(face.coarse_edge, place) - (feels ? water.pressure(place) : 0);
    };
    add_pressure(elements, face, pressure, components, forces);
  }
}

/// Those that do not come from the table.
void add_other_pore_pressures(const model::Model &model, const PorePressure &pores,
                              const StrainOperator &strain, NodalVector &forces) {
  if (!model.state.excess_pressure && std::ranges::none_of(model.soils, [](const auto &soil) {
        return soil.pore_pressure_ratio.has_value();
      }))
    return;
  const Elements &elements = strain.elements();
  std::vector<PlaneVector> stresses(elements.points(), PlaneVector::Zero());
  for (std::size_t point = 0; point < elements.points(); ++point) {
    const unsigned cell = elements.coarse_cell_of(point);
    const Point &place = elements.positions()[point];
    if (model.present(cell))
      stresses[point][0] = PorePressure::follows_table(model.soil(cell))
                               ? -pores.excess(cell, place)
                               : -pores.at(cell, place);
  }
  strain.add_forces(stresses, forces);
}

void add_surface_loads(const model::Model &model, const Elements &elements, unsigned components,
                       NodalVector &forces) {
  std::multimap<unsigned, model::Stretch> loaded;
  std::vector<unsigned> edges;
  for (model::Stretch &stretch : model::outline_stretches(model))
    if (stretch.pressure != 0) {
      edges.push_back(stretch.edge);
      loaded.emplace(edges.back(), std::move(stretch));
    }
  for (const Face &face : present_faces(model, elements, edges))
    for (auto [entry, end] = loaded.equal_range(face.coarse_edge); entry != end; ++entry) {
      const model::Stretch &stretch = entry->second;
      const auto pressure = [&](const Point &) { return stretch.pressure; };
      if (stretch.ends == model.mesh.ends(stretch.edge))
        add_pressure(elements, face, pressure, components, forces);
      else
        add_pressure(elements, face, pressure, components, forces, stretch.ends[1][0],
                     stretch.ends[0][0]);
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
  for (std::size_t cell = 0; cell < elements.cells(); ++cell) {
    if (!model.present(elements.mesh().cells[cell].coarse_cell))
      continue;
    const material::Soil &soil = model.soil(elements.mesh().cells[cell].coarse_cell);
    add_body_force(
        elements, cell, [&](const Point &place) { return pores.body_force(soil, place); },
        components, forces);
  }
  add_water_on_edges(model, pores, elements, components, forces);
  add_other_pore_pressures(model, pores, strain, forces);
  add_surface_loads(model, elements, components, forces);
  elements.nodes().sum(forces, components);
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
    for (const unsigned node : nodes_on(elements, face))
      for (unsigned axis = 0; axis < 2; ++axis)
        if (model.supports[face.coarse_edge][axis])
          held[node * components + axis] = 1;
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
