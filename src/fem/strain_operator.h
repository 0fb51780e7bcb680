#pragma once

#include "fem/tensor_product.h"

namespace argil::fem {

using material::PlaneMatrix;
using material::PlaneVector;

/// B̄, which takes nodal displacements to strains at the points, positive in compression. The
/// volume strain is projected in each cell on the polynomials of degree k − 1 in x and y, so that
/// the elements do not lock. The displacements are the first two `components` of a nodal vector.
class StrainOperator {
public:
  /// `projected` can name the cells in which to project. By default that is all of them.
  explicit StrainOperator(const Elements &elements, unsigned components = 2,
                          const std::vector<bool> &projected = {});

  const Elements &elements() const { return elements_; }
  unsigned components() const { return components_; }

  /// ε = B̄u at all points, from a complete vector.
  void strains(std::span<const double> displacements, std::span<PlaneVector> strains) const;

  /// Adds this rank's share of ∫ B̄ᵀσ. Nodes::sum completes it.
  void add_forces(std::span<const PlaneVector> stresses, std::span<double> forces) const;

  /// A cell's B̄, column-major. Its rows are the first strain at all points, then the second, then
  /// the third. Its columns are x at all listed nodes, then y. Valid until the next call.
  std::span<const double> cell_operator(std::size_t cell) const;

  /// A cell's ∫ B̄ᵀ D B̄, column-major, from D at its points. Valid until the next call.
  std::span<const double> cell_stiffness(std::size_t cell,
                                         std::span<const PlaneMatrix> tangents) const;

  /// The B̄ of the last call to either of these.
  std::span<const double> last_cell_operator() const { return operator_; }

  /// For each cell, the places in a nodal vector of the columns of its matrices.
  std::vector<unsigned> cell_unknowns() const;
  /// The columns of the nodes inside a cell.
  std::vector<unsigned> interior_columns() const;

  /// Replaces values at a cell's points by their projection.
  void project(std::size_t cell, double *values) const;

private:
  const Elements &elements_;
  unsigned components_;
  unsigned modes_;
  /// For each cell, orthonormal polynomials at its points: column-major, points × modes. Empty
  /// where there is no projection.
  std::vector<std::vector<double>> polynomials_;
  mutable TensorProduct unprojected_;
  mutable std::vector<double> nodal_, gradients_, operator_, weighted_, stiffness_;
};

} // namespace argil::fem
