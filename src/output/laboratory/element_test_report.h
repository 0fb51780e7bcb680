#pragma once

#include "material/laboratory/element_test_result.h"
#include "output/laboratory/destination.h"

namespace argil::output {

/// Shows a path with the strength at its peak, or a probe's moduli. Gives the headline.
std::string show_element_test(const Destination &to, const material::ElementTestResult &result);

} // namespace argil::output
