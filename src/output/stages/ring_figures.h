#pragma once

#include "analysis/cylinder/excavation.h"
#include "analysis/stages/result.h"
#include "output/run.h"

namespace argil::output {

/// A cylinder is small, so its report is in millimetres.
constexpr double millimetres = 1000;

/// The bands at each output time, the deformed hole and the last fields, all on the whole ring.
/// Collective.
void draw_ring(const analysis::Excavation &input, const analysis::StagedResult &solved, Run &run);

} // namespace argil::output
