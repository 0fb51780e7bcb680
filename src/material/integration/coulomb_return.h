#pragma once

#include "material/integration/projection.h"

namespace argil::material {

/// Mohr-Coulomb's return to a face, an edge or the cut-off. Null unless the elasticity is linear.
std::unique_ptr<Shortcut> coulomb_return(const Parts &parts);

} // namespace argil::material
