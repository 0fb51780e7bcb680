#pragma once

#include <array>

namespace argil::geometry {

/// x and y in the user's coordinates.
using Point = std::array<double, 2>;

} // namespace argil::geometry
