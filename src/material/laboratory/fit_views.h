#pragma once

#include "material/laboratory/calibration_result.h"

namespace argil::material {

/// Samples the fitted criterion along each variable over which some tests are spread.
std::vector<FitView> view_fit(const Candidate &candidate, const Fit &fit,
                              std::span<const Measurement> tests);

} // namespace argil::material
