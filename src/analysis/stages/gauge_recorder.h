#pragma once

#include "analysis/stages/gauges.h"
#include "analysis/stages/probes.h"
#include "analysis/stages/solve.h"

namespace argil::analysis {

class GaugeRecorder : public Recorder {
public:
  /// The gauges must outlive it.
  explicit GaugeRecorder(const Gauges &gauges) : gauges_(gauges) {}

  /// Refuses a point outside the mesh.
  void prepare(const Simulation &simulation) override;
  void observe(Simulation &simulation, bool output_due) override;

private:
  const Gauges &gauges_;
  std::optional<Probes> point_probes_, line_probes_;
};

} // namespace argil::analysis
