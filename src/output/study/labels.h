#pragma once

#include "output/units.h"
#include "study/results.h"

namespace argil::output {

/// "factor_of_safety" as "Factor of safety", with the unit in which study.csv has it.
std::string result_label(std::string_view result, const Units &units);
/// A variable's name. Its unit is that of its values, or else of the key that it sets.
std::string variable_label(const study::Variable &variable, const Units &units);
/// Of the result that the charts and the statistics use.
std::string shown_label(const study::Results &results, const Units &units);

/// "1.062 ± 0.004".
std::string with_error(double value, double error);

/// "Case 2 of 6 (height = 7): factor_of_safety 1.2355 ± 0.0013, 1 warning".
std::string case_line(const study::Plan &plan, const study::Record &record);

} // namespace argil::output
