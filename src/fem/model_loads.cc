#include "fem/model_loads.h"

#include "base/timing.h"
#include "fem/loads.h"
#include "model/pore_pressure.h"

#include <algorithm>

namespace argil::fem {
namespace {

/// The water table's pressure enters through its gradient, which unlike the pressure itself is
/// integrated well across the table. That leaves terms on the edges of the soil that feels it.
void add_water_on_edges(const model::Model &model, const Elements &elements, unsigned components,
                        NodalVector &forces) {
  const model::WaterTable &water = model.actions.water;
  const auto feels_table = [&](unsigned cell) {
    return cell == mesh::CoarseMesh::no_cell ||
           model::PorePressure::follows_table(model.soil(cell));
  };
  std::vector<unsigned> edges;
  for (unsigned edge = 0; edge < model.mesh.edges.size(); ++edge)
    if (feels_table(model.mesh.edges[edge].cells[0]) !=
        feels_table(model.mesh.edges[edge].cells[1]))
      edges.push_back(edge);
  for (const Face &face : present_faces(model, elements, edges))
    if (!feels_table(elements.mesh().cells[face.cell].coarse_cell))
      add_pressure(
          elements, face, [&](const Point &place) { return water.pressure(place); }, components,
          forces);
}

void add_pore_pressure_ratios(const model::Model &model, const model::PorePressure &pores,
                              const StrainOperator &strain, NodalVector &forces) {
  const Elements &elements = strain.elements();
  std::vector<PlaneVector> stresses(elements.points(), PlaneVector::Zero());
  for (std::size_t point = 0; point < elements.points(); ++point) {
    const auto &cell = elements.mesh().cells[point / elements.points_per_cell()];
    const material::Soil &soil = model.soil(cell.coarse_cell);
    if (soil.pore_pressure_ratio && model.present(cell.coarse_cell))
      stresses[point][0] = -pores.at(soil, elements.positions()[point]);
  }
  strain.add_forces(stresses, forces);
}

void add_surface_loads(const model::Model &model, const Elements &elements, unsigned components,
                       NodalVector &forces) {
  if (!model.actions.surcharges.empty())
    for (const Face &face : present_faces(model, elements, model.ground_surface()))
      for (const model::Surcharge &load : model.actions.surcharges)
        add_pressure(
            elements, face, [&](const Point &) { return load.pressure; }, components, forces,
            load.from_x, load.to_x);
  for (const model::BoundaryCondition &condition : model.actions.boundaries)
    for (const Face &face :
         present_faces(model, elements, model.boundary_edges(condition.name, condition.location)))
      add_pressure(
          elements, face, [&](const Point &) { return condition.pressure; }, components, forces);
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
  add_water_on_edges(model, elements, components, forces);
  if (std::any_of(model.soils.begin(), model.soils.end(),
                  [](const material::Soil &soil) { return soil.pore_pressure_ratio.has_value(); }))
    add_pore_pressure_ratios(model, pores, strain, forces);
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

} // namespace argil::fem
