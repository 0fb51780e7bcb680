#pragma once

#include "fem/elements.h"
#include "model/model.h"

namespace argil::analysis {

/// For each cell, whether its volume strain is to be projected. That keeps flow at constant volume
/// from locking. In a soil that dilates it would let the mean stress, and so the strength, swing
/// from point to point.
std::vector<bool> cells_to_project(const model::Model &model, const fem::Elements &elements);

} // namespace argil::analysis
