#include "fem/unknowns.h"

namespace argil::fem {

CornerField::CornerField(const Elements &elements, std::size_t cell, unsigned components,
                         unsigned component) {
  const mesh::LocalMesh::Cell &own = elements.mesh().cells[cell];
  const std::array<unsigned, 4> &nodes =
      is_pressure(component, components) ? elements.pressure_nodes(cell) : own.corner_nodes;
  for (unsigned corner = 0; corner < 4; ++corner) {
    entries_[corner] = nodes[corner] * components + component;
    partners_[corner] = own.corner_partners[corner];
  }
}

Eigen::Matrix<double, 4, 2> CornerField::slopes(double xi, double eta) const {
  Eigen::Matrix<double, 4, 2> result;
  result.col(0) = to_entries({eta - 1, 1 - eta, -eta, eta});
  result.col(1) = to_entries({xi - 1, -xi, 1 - xi, xi});
  return result;
}

Eigen::Matrix<double, 4, 2> CornerField::gradients(const Elements &elements,
                                                   std::size_t point) const {
  const std::vector<double> &places = elements.rule().points;
  const std::size_t local = point % elements.points_per_cell();
  return slopes(places[local % places.size()], places[local / places.size()]) *
         Eigen::Map<const Eigen::Matrix<double, 2, 2, Eigen::RowMajor>>(
             elements.inverse_jacobians()[point].data());
}

std::vector<Eigen::Vector4d> CornerField::corner_shapes(const GaussRule &rule) {
  std::vector<Eigen::Vector4d> shapes;
  for (const double eta : rule.points)
    for (const double xi : rule.points)
      shapes.push_back(corner_shapes(xi, eta));
  return shapes;
}

std::vector<StrainMoment> corner_moments(const GaussRule &rule, unsigned component) {
  std::vector<StrainMoment> moments(4, {component, {}});
  for (const Eigen::Vector4d &at_point : CornerField::corner_shapes(rule))
    for (unsigned corner = 0; corner < 4; ++corner)
      moments[corner].shape.push_back(at_point[corner]);
  return moments;
}

NodalVector corner_entries(const Elements &elements, unsigned components, unsigned component,
                           const std::function<bool(unsigned)> &chosen) {
  NodalVector marks(elements.nodes().size() * components, 0.0);
  for (std::size_t cell = 0; cell < elements.cells(); ++cell)
    if (const CornerField field(elements, cell, components, component);
        chosen(elements.mesh().cells[cell].coarse_cell))
      for (const unsigned entry : field.entries())
        marks[entry] = 1;
  elements.nodes().maximum(marks, components);
  return marks;
}

std::vector<double> pressures_at_points(const Elements &elements, std::span<const double> vector) {
  std::vector<double> pressures(elements.points(), 0.0);
  const unsigned components = vector.empty() ? 0 : vector.size() / elements.nodes().size();
  if (!has_pressure(components))
    return pressures;
  auto next = pressures.begin();
  for (std::size_t cell = 0; cell < elements.cells(); ++cell) {
    const CornerField pressure(elements, cell, components, pore_pressure);
    for (const double eta : elements.rule().points)
      for (const double xi : elements.rule().points)
        *next++ = pressure.shapes(xi, eta).dot(pressure.values(vector));
  }
  return pressures;
}

} // namespace argil::fem
