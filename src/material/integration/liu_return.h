#pragma once

#include "material/integration/projection.h"
#include "material/strength/anisotropy.h"

namespace argil::material {

/// The step of Liu's models with Eq. 14, away from the apex and the cut-off. Null unless the
/// elasticity is linear.
std::unique_ptr<Shortcut> liu_return(const Parts &parts, const Anisotropy &g);

} // namespace argil::material
