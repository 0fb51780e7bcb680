#pragma once

#include "material/integration/projection.h"
#include "material/strength/anisotropy.h"

namespace argil::material {

/// The associated return to q = k c g(A). Null unless that is convex, there is no friction, and the
/// elasticity is linear and isotropic.
std::unique_ptr<Shortcut> undrained_return(const Parts &parts, const Anisotropy &g);

} // namespace argil::material
