#include "fem/unknowns.h"

namespace argil::fem {

CellPressure::CellPressure(const Elements &elements, std::size_t cell) {
  const mesh::LocalMesh::Cell &own = elements.mesh().cells[cell];
  for (unsigned corner = 0; corner < 4; ++corner) {
    entries_[corner] = own.corner_nodes[corner] * wet_components + pore_pressure;
    partners_[corner] = own.corner_partners[corner];
  }
}

Eigen::Matrix<double, 4, 2> CellPressure::slopes(double xi, double eta) const {
  Eigen::Matrix<double, 4, 2> result;
  result.col(0) = to_entries({eta - 1, 1 - eta, -eta, eta});
  result.col(1) = to_entries({xi - 1, -xi, 1 - xi, xi});
  return result;
}

NodalVector pressure_entries(const Elements &elements,
                             const std::function<bool(unsigned)> &chosen) {
  NodalVector marks(elements.nodes().size() * wet_components, 0.0);
  for (std::size_t cell = 0; cell < elements.cells(); ++cell)
    if (const CellPressure pressure(elements, cell);
        chosen(elements.mesh().cells[cell].coarse_cell))
      for (const unsigned entry : pressure.entries())
        marks[entry] = 1;
  elements.nodes().maximum(marks, wet_components);
  return marks;
}

std::vector<double> pressures_at_points(const Elements &elements, std::span<const double> vector) {
  std::vector<double> pressures(elements.points(), 0.0);
  if (vector.size() < elements.nodes().size() * wet_components)
    return pressures;
  auto next = pressures.begin();
  for (std::size_t cell = 0; cell < elements.cells(); ++cell) {
    const CellPressure pressure(elements, cell);
    for (const double eta : elements.rule().points)
      for (const double xi : elements.rule().points)
        *next++ = pressure.shapes(xi, eta).dot(pressure.values(vector));
  }
  return pressures;
}

} // namespace argil::fem
