#pragma once

#include "material/tensor.h"

#include <numbers>

namespace argil::material {

/// The models work on the orthonormal components (√3 p, √2 u, √2 v, √(2/3) w) of a tensor. With t
/// the radius of the in-plane Mohr's circle and α the angle from the normal of the bedding to σ1,
/// u = t cos2α, v = t sin2α, and w is σzz less the circle's centre. The last three are the
/// deviator.
using Aligned = Eigen::Vector4d;

/// q over the norm of the deviator.
constexpr double deviator_scale = std::numbers::sqrt3 / std::numbers::sqrt2;

inline double mean_of(const Aligned &stress) {
  return stress[0] * std::numbers::inv_sqrt3;
}

inline double deviator_of(const Aligned &stress) {
  return deviator_scale * stress.tail<3>().norm();
}

inline Aligned hydrostatic(double mean) {
  return {std::numbers::sqrt3 * mean, 0, 0, 0};
}

/// The orthogonal matrix from Kelvin's components to aligned ones. The angle is in radians.
KelvinMatrix alignment(double bedding_angle);

/// The deviator with q = 1 that has σ2 in the bedding, and σ1 at α (radians) from its normal.
Aligned unit_deviator(double b, double alpha);

/// The principal values: the greater and the lesser in the plane, then zz.
Eigen::Vector3d principal_values(const Aligned &tensor);

} // namespace argil::material
