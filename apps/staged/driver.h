#pragma once

#include "analysis/stages/simulation.h"
#include "application.h"
#include "staged/checkpoints.h"
#include "staged/fields.h"

namespace argil::apps {

/// Runs a simulation for an application: it writes the fields, tells of the progress, and keeps
/// the table of steps. All is collective but the constructor.
class Driver {
public:
  /// Reads `Output` and `Checkpoint`. All other input must have been read.
  explicit Driver(input::Section &root);

  /// Meshes and validates.
  void prepare(Run &run, const model::Model &model, const analysis::Plan &plan);
  analysis::Simulation &simulation() { return *simulation_; }

  /// Calls `observe` when each of the user's stages begins and after each of its steps. It is told
  /// whether this is a moment for output.
  void solve(Run &run, const std::function<void(bool output_due)> &observe);

  struct StepRow {
    std::size_t stage;
    double strength_factor;
    double movement;
  };
  std::vector<StepRow> steps() const;

  /// Of the state reached.
  StateFields fields();
  /// Writes steps.csv, and adds the stages to the summary. Returns them as a table.
  output::Table conclude(Run &run);
  /// Throws ConvergenceError if a stage failed.
  void require_success() const;

private:
  void record_step(const std::function<void(bool)> &observe, output::VtkSeries *series);
  bool output_due();
  double frame_time();
  void note_step();
  void tell_progress(const Run &run);
  void pass_on_warnings(Run &run);

  unsigned frames_;
  Checkpoints::Settings checkpoint_settings_;
  const mesh::CoarseMesh *mesh_ = nullptr;
  std::optional<analysis::Simulation> simulation_;
  std::optional<fem::PatchSampler> sampler_;
  /// When this process took up the stage and at which step, and when it last said so.
  std::array<double, 2> stage_start_ = {0, 0};
  double last_told_ = 0;
};

/// The rows of one of the record's tables.
std::vector<std::span<const double>> rows_of(const analysis::Record &record,
                                             const std::string &name, std::size_t width);

} // namespace argil::apps
