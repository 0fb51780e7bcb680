#pragma once

#include "material/angles.h"
#include "material/tensor.h"

#include <cmath>

namespace argil::output {

/// α, in degrees from 0 to 90: between the major principal stress in the plane and the bedding's
/// normal.
inline double stress_angle(const material::Kelvin &stress, double bedding_angle) {
  const double major = std::atan2(std::numbers::sqrt2 * stress[3], stress[0] - stress[1]) / 2;
  return std::abs(std::remainder(material::degrees(major) - bedding_angle - 90, 180));
}

} // namespace argil::output
