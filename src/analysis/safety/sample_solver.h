#pragma once

#include "analysis/collapse/optimizer.h"
#include "analysis/safety/safety.h"

namespace argil::analysis {

/// Solves the samples of a study by the optimizer, each only as finely as a screen asks, and with
/// no second opinion. Between them the model's random fields may change, but nothing else in it.
/// The model must outlive it. All members are collective.
class SampleSolver {
public:
  SampleSolver(const model::Model &model, SafetySettings settings, MPI_Comm communicator);
  SampleSolver(const SampleSolver &) = delete;
  SampleSolver &operator=(const SampleSolver &) = delete;

  /// Worth its cost if many samples follow. The model's fields should be typical ones.
  void keep_first_mesh() { optimizer_.keep_first_mesh(communicator_); }

  /// Throws ConvergenceError.
  SafetyResult solve(const Screen &screen);

private:
  const model::Model &model_;
  SafetySettings settings_;
  MPI_Comm communicator_;
  Optimizer optimizer_;
};

} // namespace argil::analysis
