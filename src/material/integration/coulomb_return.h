#pragma once

#include "material/integration/projection.h"

namespace argil::material {

/// Mohr-Coulomb's return to a face or an edge. Null unless the elasticity is linear and isotropic.
std::unique_ptr<Shortcut> coulomb_return(const Parts &parts);

} // namespace argil::material
