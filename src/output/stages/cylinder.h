#pragma once

#include "analysis/cylinder/excavation.h"
#include "analysis/stages/result.h"
#include "output/run.h"

namespace argil::output {

/// Says which ring is solved, and how.
void summarize_ring(const analysis::Excavation &input, Run &run);

/// All the results of `Application = hollow cylinder`. Collective.
void show_cylinder(const analysis::Excavation &input, const analysis::StagedResult &solved,
                   Run &run);

} // namespace argil::output
