#pragma once

#include "analysis/stages/gauges.h"
#include "analysis/stages/result.h"
#include "output/run.h"

namespace argil::output {

/// Writes the gauges' CSV files and their charts.
void show_curves(const analysis::Gauges &gauges, const analysis::StagedResult &result, Run &run);

} // namespace argil::output
