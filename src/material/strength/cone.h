#pragma once

#include "material/strength/criterion.h"

#include <numbers>

namespace argil::material {

/// k of the cone q = k (c + p tanφ): Liu's 6 cosφ/(3 − sinφ), or the match to Mohr-Coulomb in plane
/// strain. The latter is √3 at φ = 0, which makes it von Mises's cylinder.
template <typename Number>
Number cone_factor(Potential cone, const Number &tangent) {
  if (cone == Potential::plane_strain_cone)
    return 3.0 / sqrt(3.0 + 4.0 * tangent * tangent);
  return 6.0 / (3.0 * sqrt(1.0 + tangent * tangent) - tangent);
}

/// The factor with its derivative by the tangent, for the closed-form returns.
struct ConeFactor {
  double value;
  double slope;

  ConeFactor(Potential cone, double tangent) {
    if (cone == Potential::plane_strain_cone) {
      value = cone_factor(cone, tangent);
      slope = -4.0 / 9 * tangent * value * value * value;
      return;
    }
    const double secant = std::sqrt(1 + tangent * tangent);
    const double inverse = 1 / ((3 * secant - tangent) * secant);
    value = 6 * secant * inverse;
    slope = value * (secant - 3 * tangent) * inverse;
  }
};

} // namespace argil::material
