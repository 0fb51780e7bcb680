#pragma once

#include "analysis/stages/gauges.h"
#include "analysis/stages/result.h"
#include "output/run.h"

namespace argil::output {

const char *status_text(analysis::Status status);

void summarize_mesh(const model::Model &model, std::size_t cells, Run &run);

/// Writes steps.csv, and adds the stages to the summary. Returns them as a table.
Table summarize_stages(const analysis::StagedResult &result, Run &run);

/// All the results of `Application = staged`. Collective.
void show_stages(const analysis::Gauges &gauges, const analysis::StagedResult &result, Run &run);

} // namespace argil::output
