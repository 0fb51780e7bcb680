#pragma once

#include "model/model.h"

namespace argil::model {

/// Refuses water that does not fit the ground that is present, and warns of what looks like a
/// mistake. It solves nothing. Heads that all lie below their boundaries are refused, unless the
/// ground `may_be_dry` because another stage wets it.
Warnings check_water(const Model &model, bool may_be_dry = false);

/// Whether any head reaches its boundary, or any water is poured in. False without seepage.
bool has_water_on_it(const Model &model);

/// Refuses flow boundaries of which none brings water.
void require_source(const std::vector<FlowBoundary> &boundaries);

/// Names each material in which the water lifts the ground above, with the worst place.
/// Soil within `least_depth` of the surface is looked at only on the surface itself, and under a
/// layer that is less pervious. Ground that a support or a watertight wall covers is passed over.
Warnings heave_warnings(const Model &model, double least_depth);

/// Whether ground of this thickness between two lines ends within a reach, or tapers by over 1
/// in 10. It is then the tip of a wedge, as at the toe of a levee, and no layer: the gradient
/// across it has no limit.
bool thins_out(const std::array<Point, 2> &top, const std::array<Point, 2> &bottom,
               double thickness, double reach);

} // namespace argil::model
