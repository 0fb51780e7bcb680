#pragma once

#include "material/parts.h"

namespace argil::material {

/// The shadow of any convex criterion on the in-plane stresses, from a cubic spline in the
/// direction, the pressure and the strength factor. `parts` must outlive it.
std::unique_ptr<PlaneStrength> tabulated_plane(const Parts &parts);

} // namespace argil::material
