#pragma once

#include "model/model.h"

namespace argil::model {

/// The model's water once it has settled at the drawdown's level. FallingWater lowers its lines and
/// points. Heads on the sides and the base stay, unless they adjoin water that falls from the same
/// level.
/// A stage's model must not be carved yet.
Groundwater drawn_down(const Model &model, const Drawdown &drawdown);

/// Refuses a drawdown from a level at which no free water stands, and warns if none falls.
Warnings check_drawdown(const Model &model, const Drawdown &drawdown);

} // namespace argil::model
