#pragma once

#include "fem/strain_operator.h"

namespace argil::fem {

/// What StrainOperator is to small strains, for large ones. The strain is Hencky's, ln U, so it
/// turns with the soil and its bedding, and its trace is the logarithm of the volume. The stress is
/// the one that does work on it. The mesh has no hanging nodes.
class FiniteStrain {
public:
  explicit FiniteStrain(const StrainOperator &small);

  /// Takes the whole displacement. False if a cell of this rank turns inside out.
  [[nodiscard]] bool move_to(std::span<const double> displacements);
  std::span<const PlaneVector> strains() const { return strains_; }
  /// By how much the soil at a point has turned, in radians.
  double rotation(std::size_t point) const;

  /// Adds this rank's share of the forces, and keeps the stresses for the derivatives.
  void add_forces(std::span<const PlaneVector> stresses, std::span<double> forces);

  /// The derivatives along a change of the displacement. The second follows the first.
  void strain_changes(std::span<const double> change, std::span<PlaneVector> strains) const;
  void add_force_changes(std::span<const PlaneVector> stress_changes,
                         std::span<double> forces) const;

  /// As those of StrainOperator.
  std::span<double> cell_stiffness(std::size_t cell, std::span<const PlaneMatrix> tangents) const;
  std::span<const double> last_cell_operator() const { return operator_; }

private:
  void gradients(std::span<const double> displacements) const;
  void project(std::span<PlaneVector> values) const;
  void add_divergence(std::span<const PlaneVector> stresses, bool with_prestress,
                      std::span<double> forces) const;

  const StrainOperator &small_;
  const Elements &elements_;
  /// A gradient is ∂u/∂ξ, ∂u/∂η, ∂v/∂ξ, ∂v/∂η.
  std::vector<Eigen::Vector4d> at_state_;
  std::vector<PlaneVector> strains_;
  std::vector<Eigen::Matrix<double, 3, 4>> strain_by_gradient_;
  /// The stiffness that the stress gives by itself.
  std::vector<Eigen::Matrix4d> prestress_;
  mutable std::vector<Eigen::Vector4d> gradients_;
  mutable std::vector<PlaneVector> projected_;
  mutable std::vector<double> operator_, weighted_, stiffness_, turning_;
};

} // namespace argil::fem
