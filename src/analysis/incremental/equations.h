#pragma once

#include "analysis/consolidation/pore_water.h"
#include "analysis/incremental/averaging.h"
#include "analysis/incremental/kinematics.h"
#include "analysis/incremental/settings.h"

namespace argil::analysis {

/// What stays the same throughout a stage. All of it must outlive the stage's solver.
struct Problem {
  const model::Model &model;
  const fem::StrainOperator &strain;
  const Loading &loading;
  SolverSettings settings = {};
  PoreWater::Properties water = {};
  /// Divides the strength at each point. It may be empty.
  std::span<const double> weakness = {};
};

/// The unknowns of one step, or a change in them. The equations have the same shape.
struct Unknowns {
  /// The increments of displacement and pore pressure; or the imbalance of force and water.
  fem::NodalVector nodal;
  /// The increment of κ whose average gives κ*; or its excess over the material's own.
  /// Empty if all softening is local.
  std::vector<double> kappa;
  /// The progress; or the dissipation's excess over its target.
  double scalar = 0;

  /// Becomes a + factor b.
  void set_sum(const Unknowns &a, double factor, const Unknowns &b);
};

/// Equilibrium, the water balance and the nonlocal softening law at the end of one step, with
/// their derivatives. All members that are not accessors are collective.
class Equations {
public:
  /// The state must outlive it. It gets the κ* of this stage's map.
  Equations(const Problem &problem, State &state);

  const Problem &problem() const { return problem_; }
  const fem::Elements &elements() const { return problem_.strain.elements(); }
  const Skeleton &skeleton() const { return skeleton_; }
  const Kinematics &kinematics() const { return kinematics_; }
  const Averaging &averaging() const { return averaging_; }
  /// Null in a run that has no pore pressure among its unknowns.
  const PoreWater *water() const { return water_ ? &*water_ : nullptr; }
  Unknowns zero() const;

  /// Takes the step's prediction, which is `ratio` times the last step.
  void begin_step(const Unknowns &predicted, double ratio, double inertia);
  /// A positive target makes the progress an unknown.
  void aim_at_dissipation(double target) { dissipation_target_ = target; }
  bool by_dissipation() const { return dissipation_target_ > 0; }

  /// False if the materials failed.
  [[nodiscard]] bool evaluate(const Unknowns &trial);
  /// Zero where the loading holds an entry.
  const Unknowns &residual() const { return residual_; }
  /// What makes each equation a force. The norm is of the residual so scaled.
  const Unknowns &scales() const { return scales_; }
  double norm() const { return norm_; }
  /// The norm at which the step has converged.
  double tolerance() const;
  /// The step's plastic shear strain, weighted by the shear stress at its start.
  double dissipation() const { return dissipation_; }
  /// The share of the shear stress that inertia carries, where the soil deforms.
  double inertia_share() const { return inertia_share_; }
  const fem::NodalVector &forces() const { return forces_; }

  /// The derivative of the residual along a change, at the last trial. `damping` times the shear
  /// modulus stiffens the plastic points.
  void differentiate(const Unknowns &change, double damping, Unknowns &result) const;
  /// Adds the change of κ that these strains and this progress cause while κ* stands still, and
  /// returns that of the dissipation. `kappa` may be empty.
  double add_local_flow(std::span<const PlaneVector> strains, double progress,
                        std::span<double> kappa) const;

  /// Makes the last trial the state.
  void commit(const Unknowns &trial);

private:
  void complete(fem::NodalVector &imbalance) const;
  void update_softening();

  Problem problem_;
  State &state_;
  Skeleton skeleton_;
  Kinematics kinematics_;
  Averaging averaging_;
  std::optional<PoreWater> water_;

  double time_step_ = 0;
  double inertia_ = 0;
  std::vector<PlaneVector> predicted_strains_;
  double dissipation_target_ = 0;
  std::vector<double> dissipation_weights_;
  fem::NodalVector known_seepage_;
  Unknowns scales_;

  fem::NodalVector solution_;
  fem::NodalVector forces_;
  Unknowns residual_;
  double norm_ = 0;
  double stress_norm_ = 0;
  double dissipation_ = 0;
  double outflow_ = 0;
  double inertia_share_ = 0;

  mutable std::vector<PlaneVector> strains_, stresses_;
  mutable std::vector<double> averages_;
};

} // namespace argil::analysis
