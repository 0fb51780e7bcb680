#pragma once

#include "analysis/stages/result.h"
#include "output/run.h"
#include "output/vtk.h"

namespace argil::output {

/// Tells of a staged run as it goes, and writes its fields and its mechanisms.
class StagedProgress : public analysis::StageObserver {
public:
  /// Both must outlive it.
  StagedProgress(const analysis::Plan &plan, Run &run, bool draws_states)
      : plan_(plan), run_(run), draws_states_(draws_states) {}

  void on_start(bool wanted_resume, const analysis::Record *resumed) override;
  void on_warnings(const Warnings &so_far) override { run_.warn(so_far); }
  void on_step(const analysis::StageProgress &progress) override;
  void on_frame(const analysis::Snapshot &snapshot, double time) override;
  void on_safety(std::size_t stage, const model::Model &model,
                 const analysis::SafetyResult &result) override;

private:
  bool is_worth_drawing() const;
  std::string state_label() const;

  const analysis::Plan &plan_;
  Run &run_;
  bool draws_states_;
  /// Of the last step.
  const analysis::Stage *stage_ = nullptr;
  analysis::Status status_ = analysis::Status::going;
  double fraction_ = 0;
  double time_ = 0;
  /// The fraction of the stage at which a state was last drawn.
  double drawn_ = 0;
  std::optional<VtkSeries> series_;
  /// When this process took up the stage and at which step, and when it last said so.
  double start_time_ = 0;
  unsigned first_step_ = 0;
  double last_told_ = 0;
};

} // namespace argil::output
