#pragma once

#include "analysis/incremental/state.h"

namespace argil::analysis {

/// The second gradient model needs so many cells across a band.
constexpr double cells_across_band = 3;

/// Tells of soil that flows unstably in the state's last step and whose bands have no width, or one
/// that the cells miss, and of a second gradient that has taken up much of the `work` that was
/// done on the ground. Collective.
Warnings band_warnings(const model::Model &model, const fem::Elements &elements, const State &state,
                       double work);

} // namespace argil::analysis
