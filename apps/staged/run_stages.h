#pragma once

#include "analysis/stages/solve.h"
#include "application.h"

namespace argil::apps {

/// Solves a simulation with its progress and its checkpoints in this run.
analysis::StagedResult run_stages(analysis::Simulation &simulation, analysis::Recorder &recorder,
                                  const analysis::Checkpoints::Settings &settings,
                                  bool draws_states, Run &run);

/// Throws ConvergenceError if a stage failed.
void require_success(const analysis::StagedResult &result);

} // namespace argil::apps
