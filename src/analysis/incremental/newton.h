#pragma once

#include "analysis/incremental/linearization.h"

namespace argil::analysis {

/// Newton's method for one step, with a predictor, a line search and damping. All is collective.
class Newton {
public:
  Newton(Equations &equations, State &state);

  struct Step {
    /// Where the step ends, or with `by_dissipation` where it is expected to.
    double progress;
    /// The share of the last step that predicts this one.
    double ratio;
    /// The step is to dissipate `ratio` times as much as the last, or if that was elastic half as
    /// much as the prediction.
    bool by_dissipation = false;
    /// Flow that is not associated, or softens locally, can leave a step with no stable solution
    /// near its prediction. This stiffness against departing from the prediction restores one, and
    /// lets the soil find its stable path over several steps. Its stress is of second order.
    double inertia = 0;
  };

  /// On success, the equations were last evaluated at `trial()`.
  [[nodiscard]] bool solve(const Step &step);
  const Unknowns &trial() const { return trial_; }
  unsigned iterations() const { return iterations_; }
  std::size_t unknowns() const { return linearization_.unknowns(); }

private:
  bool predict(const Step &step);
  bool prescribe();
  bool iterate();
  /// Moves along `change_`, and returns the share of it that was taken, or zero.
  double search_line();
  double slope() const;

  Equations &equations_;
  State &state_;
  Linearization linearization_;
  Unknowns trial_, change_, base_;
  unsigned iterations_ = 0;
};

} // namespace argil::analysis
