#pragma once

#include "fem/cell_assembler.h"

#include <Eigen/Core>

#include <functional>

namespace argil::fem {

/// The unknowns at a node, in their order. The pore pressure is there only in a run that needs it,
/// and so are the two smooth shear strains of the second gradient model, which come last.
enum Unknown : unsigned { displacement_x, displacement_y, pore_pressure };

constexpr unsigned count_components(bool has_pressure, bool has_smooth_strains) {
  return 2 + (has_pressure ? 1 : 0) + (has_smooth_strains ? 2 : 0);
}
constexpr bool has_pressure(unsigned components) {
  return components % 2 == 1;
}
constexpr bool has_smooth_strains(unsigned components) {
  return components >= 4;
}
constexpr bool is_pressure(unsigned component, unsigned components) {
  return component == pore_pressure && has_pressure(components);
}
/// The one that follows (εxx − εyy), and the one that follows γxy.
constexpr std::array<unsigned, 2> smooth_strains(unsigned components) {
  return {components - 2, components - 1};
}

/// In one cell, an unknown that is bilinear, so that only four of the nodes carry it.
class CornerField {
public:
  CornerField(const Elements &elements, std::size_t cell, unsigned components, unsigned component);

  /// Their places in a nodal vector.
  const std::array<unsigned, 4> &entries() const { return entries_; }
  /// The shape functions of the entries, and their derivatives by ξ and η.
  Eigen::Vector4d shapes(double xi, double eta) const { return to_entries(corner_shapes(xi, eta)); }
  Eigen::Matrix<double, 4, 2> slopes(double xi, double eta) const;
  /// Their derivatives by x and y at one of the cell's points, by its number on this rank.
  Eigen::Matrix<double, 4, 2> gradients(const Elements &elements, std::size_t point) const;

  Eigen::Vector4d values(std::span<const double> vector) const {
    return {vector[entries_[0]], vector[entries_[1]], vector[entries_[2]], vector[entries_[3]]};
  }

  /// The corners' shape functions at each point of a cell.
  static std::vector<Eigen::Vector4d> corner_shapes(const GaussRule &rule);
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

/// The moments of one component of the strain with the shape function of each corner.
std::vector<StrainMoment> corner_moments(const GaussRule &rule, unsigned component);

/// The complete vector that is 1 where the chosen coarse cells carry a bilinear unknown.
/// Collective.
NodalVector corner_entries(const Elements &elements, unsigned components, unsigned component,
                           const std::function<bool(unsigned)> &chosen);

/// The pore pressure of a nodal vector at every point. It is zero if the vector has none.
std::vector<double> pressures_at_points(const Elements &elements, std::span<const double> vector);

} // namespace argil::fem
