#pragma once

#include "study/results.h"

namespace argil::output {

/// "factor_of_safety" as "Factor of safety".
std::string result_label(std::string_view result);
/// Of the result that the charts and the statistics use.
std::string shown_label(const study::Results &results);

/// "1.062 ± 0.004".
std::string with_error(double value, double error);

/// "Case 2 of 6 (height = 7): factor_of_safety 1.2355 ± 0.0013, 1 warning".
std::string case_line(const study::Plan &plan, const study::Record &record);

} // namespace argil::output
