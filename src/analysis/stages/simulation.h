#pragma once

#include "analysis/incremental/path.h"
#include "analysis/stages/stage_loading.h"

namespace argil::analysis {

/// All that a staged run needs to go on, and all that it has found so far.
struct Record {
  State state;
  /// During a strength reduction, the state from which the next stage starts. Otherwise empty.
  State set_aside = {};

  struct StageResult {
    Path::Status status;
    Control control;
  };
  /// One for each stage that has begun.
  std::vector<StageResult> stages = {};
  /// What the application has noted, row after row. The same on every rank.
  std::map<std::string, std::vector<double>> tables = {};
  std::vector<std::string> warnings = {};
};

/// Takes a model through the stages of a plan, one step at a time. All is collective.
class Simulation {
public:
  /// Meshes, and refuses a plan that does not fit. The model and the plan must outlive it.
  Simulation(const model::Model &model, const Plan &plan, MPI_Comm communicator);

  /// Replace it only before the first `advance`.
  Record &record() { return record_; }
  const Record &record() const { return record_; }
  const State &state() const { return record_.state; }
  const Plan &plan() const { return plan_; }
  const fem::StrainOperator &strain() const { return *strain_; }
  const fem::Elements &elements() const { return *elements_; }

  /// Begins the next stage, or takes one step in this one.
  void advance();
  /// After the last stage, or after one that failed.
  bool finished() const;
  /// Why the run cannot go on, or nothing.
  std::optional<std::string> failure() const;

  /// These describe the stage that has begun last.
  std::size_t stage_index() const { return record_.stages.size() - 1; }
  const Stage &stage() const { return plan_.stages[stage_index()]; }
  Path::Status status() const { return record_.stages.back().status; }
  double time() const;
  const model::Model &model() { return current().after.model; }
  model::Model model_before() const { return conditions_after(model_, plan_, stage_index()).model; }
  const StageLoading &loading() { return *current().loading; }
  const Path &path() { return *current().path; }
  /// Whether the last step landed on one of the stage's marks.
  bool landed() const { return landed_; }

private:
  struct Current {
    Conditions after;
    std::optional<StageLoading> loading = {};
    std::optional<Path> path = {};
  };

  void begin_next_stage();
  Current &current();
  Problem problem(const model::Model &model, const Loading &loading) const;

  const model::Model &model_;
  const Plan &plan_;
  mesh::Forest forest_;
  std::optional<fem::Elements> elements_;
  std::optional<fem::StrainOperator> strain_;
  std::vector<double> weakness_;
  Record record_;
  std::unique_ptr<Current> current_;
  bool landed_ = false;
};

} // namespace argil::analysis
