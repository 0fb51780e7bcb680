#pragma once

#include "input/section.h"

namespace argil::material {

/// How the friction angle and the cohesion change with plastic strain.
struct Evolution {
  /// A course from 0 at κ = 0 toward 1.
  struct Law {
    enum class Shape { none, linear, hyperbolic };
    struct Progress {
      double value = 0;
      double slope = 0;
    };

    Shape shape = Shape::none;
    double strain = 1;

    Progress at(double kappa) const {
      if (shape == Shape::none)
        return {};
      if (shape == Shape::linear)
        return kappa < strain ? Progress{kappa / strain, 1 / strain} : Progress{1, 0};
      const double inverse = 1 / (strain + kappa);
      return {kappa * inverse, strain * inverse * inverse};
    }
  };

  /// Follows the point's own κ.
  Law hardening;
  double peak_friction_ratio = 1;

  /// Follows κ*.
  Law softening;
  double residual_cohesion_ratio = 1;
  double residual_friction_ratio = 1;

  bool hardens() const { return peak_friction_ratio != 1; }
  bool softens() const { return residual_cohesion_ratio != 1 || residual_friction_ratio != 1; }
  bool changes_friction() const { return hardens() || residual_friction_ratio != 1; }
};

/// `friction_angle` is the initial one, in radians.
Evolution read_evolution(input::Section &section, double friction_angle, bool cohesive);

} // namespace argil::material
