#pragma once

#include "analysis/incremental/newton.h"

namespace argil::analysis {

/// A state at rest and with no stress.
State empty_state(const model::Model &model, const fem::StrainOperator &strain);

/// Makes the state the start of a stage, with the forces of the cells that are present in it.
void begin_stage(const Problem &problem, State &state);

/// Takes a stage from one converged state to the next, in steps of its own choice. It steps in the
/// stage's progress where it can, and in dissipation over peaks and through snap-back. All that it
/// remembers is in the state. All is collective.
class Path {
public:
  enum class Status {
    going,
    done,
    /// The ground moves on while the progress rises no more.
    collapsed,
    /// No further state in equilibrium was found.
    stalled
  };

  Path(const Problem &problem, State &state);

  /// Takes one step, unless it returns `stalled`.
  Status advance();

  /// A guess, from how the steps have been growing.
  double steps_left() const;

  const Equations &equations() const { return equations_; }
  std::size_t unknowns() const { return newton_.unknowns(); }

private:
  bool timed() const { return loading_.duration > 0; }
  bool is_sudden(unsigned mark) const;
  void restart();
  bool changes_nothing();
  Newton::Step propose(bool by_dissipation) const;
  /// The trial's departure from its prediction, over what is allowed.
  double step_error(const Newton::Step &step) const;
  void accept(const Newton::Step &step, double error, bool had_trouble);
  /// Lets the inertia die away at the end of the stage. False if the ground does not come to rest.
  bool settle();
  Status judge();

  const Loading &loading_;
  State &state_;
  Control &control_;
  Equations equations_;
  Newton newton_;
  double step_factor_;
  bool softens_;
  /// Whether a failed step is more likely unstable than too long.
  bool may_be_unstable_;
  /// In a strength reduction, the size of the elastic displacements.
  double base_movement_ = 0;
};

} // namespace argil::analysis
