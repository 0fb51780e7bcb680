#pragma once

#include <numbers>

namespace argil::material {

constexpr double radians(double degrees) {
  return degrees * (std::numbers::pi / 180);
}

constexpr double degrees(double radians) {
  return radians * (180 / std::numbers::pi);
}

} // namespace argil::material
