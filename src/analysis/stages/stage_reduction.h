#pragma once

#include "analysis/incremental/reduction.h"
#include "analysis/safety/safety.h"
#include "analysis/stages/plan.h"

namespace argil::analysis {

/// The optimizer's part in a strength reduction stage. All is collective, and may throw
/// ConvergenceError.
class StageReduction {
public:
  /// Takes the model in the state that is to be reduced, and the mesh of the stages.
  StageReduction(model::Model model, const Plan &plan, const mesh::Forest &forest, unsigned degree);

  const model::Model &model() const { return model_; }

  /// The result, if it needs no path. Call it once.
  std::optional<SafetyResult> take_known_result();

  /// The factor above which a path on this mesh can tell nothing.
  double path_ceiling() const;
  /// Nothing if the path gave out and too little else is known.
  std::optional<SafetyResult> conclude(ReducedMesh reduced) const;
  /// What such a path has shown all the same.
  double least_factor(double standing) const;

private:
  model::Model model_;
  const Plan &plan_;
  MPI_Comm communicator_;
  /// Nothing where the optimizer takes the model as it is.
  std::optional<Bracket> bracket_;
  std::optional<Collapse> known_;
  double overshoot_ = 1;
};

} // namespace argil::analysis
