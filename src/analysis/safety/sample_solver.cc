#include "analysis/safety/sample_solver.h"

namespace argil::analysis {

SampleSolver::SampleSolver(const model::Model &model, SafetySettings settings,
                           MPI_Comm communicator)
    : model_(model), settings_(std::move(settings)), communicator_(communicator),
      optimizer_(model, settings_.limits, fem::discretize(model), settings_.search.tolerance) {
  settings_.gives_associated_factor = settings_.gives_deep_mechanism = false;
}

SafetyResult SampleSolver::solve(const Screen &screen) {
  SearchSettings search = settings_.search;
  search.screen = &screen;
  Collapse collapse =
      find_collapse(model_, settings_.limits, search, std::ref(optimizer_), communicator_);
  const Screening screening{collapse.scatter.value_or(0),
                            collapse.outcome == Outcome::collapse &&
                                screen.has_missed(collapse.levels, collapse.estimate)};
  SafetyResult result = assess(model_, settings_, std::move(collapse), nullptr, communicator_);
  result.safety.screening = screening;
  return result;
}

} // namespace argil::analysis
