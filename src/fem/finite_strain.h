#pragma once

#include "fem/strain_operator.h"

namespace argil::fem {

/// What StrainOperator is to small strains, for large ones. The strain is Hencky's, ln U, so it
/// turns with the soil and its bedding, and its trace is the logarithm of the volume. The stress is
/// the one that does work on it.
class FiniteStrain {
public:
  explicit FiniteStrain(const StrainOperator &small);

  /// Takes the whole displacement. False if a cell of this rank turns inside out.
  [[nodiscard]] bool move_to(std::span<const double> displacements);
  std::span<const PlaneVector> strains() const { return strains_; }
  /// By how much the soil at a point has turned, in radians.
  double rotation(std::size_t point) const;

  /// Adds this rank's share of the forces, and works out what all derivatives below need.
  void add_forces(std::span<const PlaneVector> stresses, std::span<double> forces);

  /// The derivatives along a change of the displacement. The second follows the first.
  void strain_changes(std::span<const double> change, std::span<PlaneVector> strains) const;
  void add_force_changes(std::span<const PlaneVector> stress_changes,
                         std::span<double> forces) const;

  /// As that of StrainOperator.
  void cell_matrices(std::span<const PlaneMatrix> tangents, std::span<const StrainMoment> moments,
                     const CellVisit &visit) const;

private:
  const Batches &batches_;
  unsigned count_;
  std::vector<PlaneVector> strains_;
  /// These three have the points of each batch in turn.
  struct State {
    Gradient gradient;
    /// The dearest part of the strain, kept for its second derivatives.
    Lanes shear_factor;
  };
  std::vector<State> states_;
  std::vector<StrainSlopes> slopes_;
  mutable std::vector<Gradient> changes_;
};

} // namespace argil::fem
