#pragma once

#include "material/soil.h"
#include "output/run.h"

namespace argil::output {

/// Ends a report with tables of the soils, water, loads, members and stages, and the assumptions.
/// The input must have been read.
void show_model(input::Section &root, Run &run);

/// What any analysis of a section assumes, and what a factor of safety adds to that.
std::vector<std::string> section_assumptions(const std::vector<material::Soil> &soils,
                                             bool has_members);
std::vector<std::string> factor_assumptions(const std::vector<material::Soil> &soils);

} // namespace argil::output
