#pragma once

#include "material/integration/projection.h"
#include "material/strength/anisotropy.h"

namespace argil::material {

/// The associated return to q = k (c g(A) + p tanφ). Null unless that is convex, and the elasticity
/// is linear and isotropic.
std::unique_ptr<Shortcut> normal_return(const Parts &parts, const Anisotropy &g);

} // namespace argil::material
