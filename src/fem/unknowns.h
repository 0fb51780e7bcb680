#pragma once

#include "fem/elements.h"

#include <Eigen/Core>

#include <functional>

namespace argil::fem {

/// The unknowns at a node, in their order. The pore pressure is there only in a run that needs it.
enum Unknown : unsigned { displacement_x, displacement_y, pore_pressure };

constexpr unsigned dry_components = 2;
constexpr unsigned wet_components = 3;

/// The pore pressure in one cell. It is bilinear, so only four of the nodes carry it.
class CellPressure {
public:
  CellPressure(const Elements &elements, std::size_t cell);

  /// Their places in a nodal vector.
  const std::array<unsigned, 4> &entries() const { return entries_; }
  /// The shape functions of the entries, and their derivatives by ξ and η.
  Eigen::Vector4d shapes(double xi, double eta) const { return to_entries(corner_shapes(xi, eta)); }
  Eigen::Matrix<double, 4, 2> slopes(double xi, double eta) const;

  Eigen::Vector4d values(std::span<const double> vector) const {
    return {vector[entries_[0]], vector[entries_[1]], vector[entries_[2]], vector[entries_[3]]};
  }

  /// The shape functions of the cell's own corners, some of which may hang.
  static Eigen::Vector4d corner_shapes(double xi, double eta) {
    return {(1 - xi) * (1 - eta), xi * (1 - eta), (1 - xi) * eta, xi * eta};
  }
  /// From the values of the entries to those at the corners.
  Eigen::Vector4d to_corners(const Eigen::Vector4d &values) const {
    return (values + values(partners_)) / 2;
  }
  /// Its transpose.
  Eigen::Vector4d to_entries(const Eigen::Vector4d &at_corners) const {
    Eigen::Vector4d result = at_corners / 2;
    for (unsigned corner = 0; corner < 4; ++corner)
      result[partners_[corner]] += at_corners[corner] / 2;
    return result;
  }

private:
  std::array<unsigned, 4> entries_;
  std::array<int, 4> partners_;
};

/// The complete vector that is 1 at the pore pressures of the chosen coarse cells. Collective.
NodalVector pressure_entries(const Elements &elements, const std::function<bool(unsigned)> &chosen);

/// The pore pressure of a nodal vector at every point. It is zero if the vector has none.
std::vector<double> pressures_at_points(const Elements &elements, std::span<const double> vector);

} // namespace argil::fem
