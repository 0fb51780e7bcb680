#include "fem/site_loads.h"

#include "base/timing.h"
#include "fem/loads.h"
#include "fem/pore_pressure.h"

#include <algorithm>

namespace argil::fem {
namespace {

/// The water table's pressure enters through its gradient, which unlike the pressure itself is
/// integrated well across the table. That leaves terms on the edges of the soil that feels it.
void add_water_on_edges(const Site &site, const Elements &elements, unsigned components,
                        NodalVector &forces) {
  const WaterTable &water = site.ground.water;
  const auto feels_table = [&](unsigned cell) {
    return cell == mesh::CoarseMesh::no_cell || PorePressure::follows_table(site.soil(cell));
  };
  std::vector<unsigned> edges;
  for (unsigned edge = 0; edge < site.mesh.edges.size(); ++edge)
    if (feels_table(site.mesh.edges[edge].cells[0]) != feels_table(site.mesh.edges[edge].cells[1]))
      edges.push_back(edge);
  for (const Face &face : present_faces(site, elements, edges))
    if (!feels_table(elements.mesh().cells[face.cell].coarse_cell))
      add_pressure(
          elements, face, [&](const Point &place) { return water.pressure(place); }, components,
          forces);
}

void add_pore_pressure_ratios(const Site &site, const PorePressure &pores,
                              const StrainOperator &strain, NodalVector &forces) {
  const Elements &elements = strain.elements();
  std::vector<PlaneVector> stresses(elements.points(), PlaneVector::Zero());
  for (std::size_t point = 0; point < elements.points(); ++point) {
    const auto &cell = elements.mesh().cells[point / elements.points_per_cell()];
    const material::Soil &soil = site.soil(cell.coarse_cell);
    if (soil.pore_pressure_ratio && site.present(cell.coarse_cell))
      stresses[point][0] = -pores.at(soil, elements.positions()[point]);
  }
  strain.add_forces(stresses, forces);
}

void add_surface_loads(const Site &site, const Elements &elements, unsigned components,
                       NodalVector &forces) {
  if (!site.ground.surcharges.empty())
    for (const Face &face : present_faces(site, elements, site.ground_surface()))
      for (const Surcharge &load : site.ground.surcharges)
        add_pressure(
            elements, face, [&](const Point &) { return load.pressure; }, components, forces,
            load.from_x, load.to_x);
  for (const BoundaryCondition &condition : site.ground.boundaries)
    for (const Face &face :
         present_faces(site, elements, site.boundary_edges(condition.name, condition.location)))
      add_pressure(
          elements, face, [&](const Point &) { return condition.pressure; }, components, forces);
}

} // namespace

std::vector<Face> present_faces(const Site &site, const Elements &elements,
                                std::span<const unsigned> edges) {
  std::vector<Face> faces = faces_on(elements, site.mesh, edges);
  std::erase_if(faces, [&](const Face &face) {
    return !site.present(elements.mesh().cells[face.cell].coarse_cell);
  });
  return faces;
}

NodalVector site_loads(const Site &site, const StrainOperator &strain) {
  const timing::Scope timer(timing::Phase::assembly);
  const Elements &elements = strain.elements();
  const unsigned components = strain.components();
  const PorePressure pores(site);
  NodalVector forces(elements.nodes().size() * components, 0);
  for (std::size_t cell = 0; cell < elements.cells(); ++cell) {
    if (!site.present(elements.mesh().cells[cell].coarse_cell))
      continue;
    const material::Soil &soil = site.soil(elements.mesh().cells[cell].coarse_cell);
    add_body_force(
        elements, cell, [&](const Point &place) { return pores.body_force(soil, place); },
        components, forces);
  }
  add_water_on_edges(site, elements, components, forces);
  if (std::any_of(site.soils.begin(), site.soils.end(),
                  [](const material::Soil &soil) { return soil.pore_pressure_ratio.has_value(); }))
    add_pore_pressure_ratios(site, pores, strain, forces);
  add_surface_loads(site, elements, components, forces);
  elements.nodes().sum(forces, components);
  return forces;
}

NodalVector site_supports(const Site &site, const Elements &elements, unsigned components) {
  std::vector<unsigned> edges;
  for (unsigned edge = 0; edge < site.supports.size(); ++edge)
    if (site.supports[edge][0] || site.supports[edge][1])
      edges.push_back(edge);
  NodalVector held(elements.nodes().size() * components, 0);
  for (const Face &face : present_faces(site, elements, edges))
    for (const unsigned node : nodes_on(elements, face))
      for (unsigned axis = 0; axis < 2; ++axis)
        if (site.supports[face.coarse_edge][axis])
          held[node * components + axis] = 1;
  elements.nodes().maximum(held, components);
  return held;
}

} // namespace argil::fem
