#pragma once

#include "fem/nodes.h"

namespace argil::analysis {

/// Where a stage stands on its path, and how the next step is to be taken. It is plain numbers,
/// and the same on every rank.
struct Control {
  /// The share of the stage that is applied, or log F in a strength reduction.
  double progress = 0;
  /// The greatest so far.
  double peak = 0;
  /// The next place on which a step must land.
  unsigned mark = 0;

  bool by_dissipation = false;
  double step = 0;
  /// The next dissipation over the last.
  double dissipation_ratio = 1;
  /// Whether the last step can predict the next.
  bool has_last = false;
  double last_step = 0;
  double last_dissipation = 0;

  /// The greatest displacement since the stage began.
  double movement = 0;
  /// The peak and the movement when the peak last rose by more than the tolerance.
  std::array<double, 2> last_gain = {0, 0};
  /// The progress and the movement when they were last checked for a crawl.
  std::array<double, 2> last_check = {0, 0};
  unsigned recent_failures = 0;
  /// The greatest changes of force and of pore pressure, against which errors are measured.
  double force_scale = 0;
  double pressure_scale = 0;

  /// The greatest share of the shear stress that inertia has carried in a step.
  double greatest_inertia = 0;

  double external_work = 0;
  /// Through the drains, since the stage began.
  double outflow = 0;
  unsigned steps = 0;
  unsigned rejected_steps = 0;
  unsigned iterations = 0;
  unsigned krylov_iterations = 0;
  unsigned factorizations = 0;
};

/// A converged state, with all that is needed to go on from it. Nodal vectors are complete. Their
/// components are x, y and, where water is coupled, the pore pressure above the model's steady one.
struct State {
  fem::NodalVector solution;
  /// ∫ B̄ᵀσ with that pore pressure in σ: the loads and the reactions.
  fem::NodalVector forces;
  /// These two when the stage began.
  fem::NodalVector stage_solution;
  fem::NodalVector stage_forces;
  /// What the last step added to them.
  fem::NodalVector increment;
  fem::NodalVector force_increment;
  /// The water that seeped away from each node in the last step.
  fem::NodalVector seepage;

  /// The materials' state variables, with the same number for every point.
  std::vector<double> variables;
  /// κ*, which is κ where softening is local.
  std::vector<double> softening;
  std::vector<double> kappa_increment;
  /// See Concentration. Zero where the flow is not regularized.
  std::vector<double> concentration;

  /// The greatest sqrt(∫ σ·σ) so far, against which residuals are measured.
  double stress_norm = 0;
  /// In shear moduli. Zero unless the steps have had no unique solution: see Newton::Step.
  double inertia = 0;
  Control control;
};

} // namespace argil::analysis
