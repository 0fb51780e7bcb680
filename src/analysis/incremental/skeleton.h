#pragma once

#include "analysis/incremental/state.h"
#include "fem/strain_operator.h"
#include "model/model.h"

namespace argil::analysis {

using fem::PlaneMatrix;
using fem::PlaneVector;

/// The soil at the points of the cells that are present, in a trial state.
class Skeleton {
public:
  /// `weakness` divides the strength at each point. It may be empty.
  Skeleton(const model::Model &model, const fem::Elements &elements,
           std::span<const double> weakness);

  /// How many state variables each point has.
  static unsigned stride(const model::Model &model);

  struct Cell {
    unsigned index;
    const material::Soil *soil;
    bool nonlocal;
    /// Elastic, and for scaling only.
    double shear_modulus = 0;
    double oedometric_modulus = 0;
  };
  const std::vector<Cell> &cells() const { return cells_; }
  /// Sets the cells' moduli at the stress of this state.
  void measure_moduli(const State &state);

  /// The derivatives that are zero at an elastic point.
  struct Flow {
    unsigned point;
    /// The place of its cell in `cells()`.
    unsigned cell;
    PlaneVector stress_by_softening;
    PlaneVector stress_by_log_factor;
    PlaneVector kappa_by_strain;
    double kappa_by_softening;
    double kappa_by_log_factor;
    /// By the nonlocal unknown at the point itself, where the flow is regularized.
    double log_factor_by_own;

    /// What that feedback leaves of a change in κ.
    double feedback() const { return 1 / (1 - log_factor_by_own * kappa_by_log_factor); }
  };

  /// The rises of κ that are the step's nonlocal unknowns, and their averages. Only the entries of
  /// nonlocal cells are read.
  struct Nonlocal {
    std::span<const double> own;
    std::span<const double> mean;
    /// Not for a factor of safety, which the gain in a slip surface would make too high.
    bool regularizes_flow;
  };

  /// Integrates the step from `start`. `step` gives the strength factor and the times. False if a
  /// point of this rank failed.
  bool integrate(const State &start, std::span<const PlaneVector> strains, const Nonlocal &rises,
                 material::Increment step);

  /// Adds to the stresses, and not to the state, `inertia` shear moduli times the strains' excess
  /// over their prediction. Returns this rank's ∫ |added| |strain| and ∫ |shear stress| |strain|.
  std::array<double, 2> add_inertia(double inertia, std::span<const PlaneVector> strains,
                                    std::span<const PlaneVector> predicted);

  const std::vector<double> &variables() const { return variables_; }
  std::span<const double> kappa_increments() const { return kappa_increments_; }
  const std::vector<double> &concentrations() const { return concentrations_; }
  std::span<const PlaneMatrix> tangents() const { return tangents_; }
  /// The same while κ* stands still, with `damping` shear moduli added where the soil flows.
  void local_tangents(double damping, std::vector<PlaneMatrix> &tangents) const;
  const std::vector<Flow> &flows() const { return flows_; }
  /// Effective, and zero in cells that are absent.
  std::span<const PlaneVector> stresses() const { return stresses_; }

private:
  const fem::Elements &elements_;
  std::span<const double> weakness_;
  unsigned stride_;
  std::vector<Cell> cells_;
  std::vector<double> variables_;
  std::vector<double> kappa_increments_;
  std::vector<double> concentrations_;
  std::vector<PlaneVector> stresses_;
  std::vector<PlaneMatrix> tangents_;
  std::vector<Flow> flows_;
};

/// From the first four state variables.
PlaneVector plane_stress(const double *variables);

} // namespace argil::analysis
