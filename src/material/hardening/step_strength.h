#pragma once

#include "material/parts.h"

namespace argil::material {

struct EvolvingStrength {
  Strength value;
  /// By the point's own κ. It includes softening where the caller gives no κ*.
  Strength by_kappa;
  Strength by_softening;
  Strength by_log_factor;
};

/// tan x to rounding error for |x| ≤ 1.4, from Lambert's continued fraction. The library's would
/// be the largest cost of a return with hardening.
inline double tangent_of(double x) {
  const double y = x * x, y2 = y * y, y4 = y2 * y2;
  return x * ((13749310575 - 1964187225 * y) + y2 * (64324260 - 675675 * y) + y4 * (2145 - y)) /
         ((13749310575 - 6547290750 * y) + y2 * (413513100 - 7567560 * y) + y4 * (45045 - 66 * y));
}

/// The strength during one step, as a function of the κ at its end.
class StepStrength {
public:
  StepStrength(const Parts &parts, const Increment &increment)
      : parts_(parts), softening_strain_(increment.softening_strain),
        cohesion_(increment.variation.cohesion *
                  parts.criterion->reference.cohesion.at(increment.position)),
        angle_(increment.variation.friction_angle * parts.criterion->reference.friction_angle),
        friction_(parts.friction),
        tension_(parts.cut_off ? *parts.cut_off / increment.strength_factor : 0) {
    Reduction reduction = parts.reduction;
    if (increment.variation.friction_angle != 1) {
      friction_ = tangent_of(angle_);
      reduction = reduction.with_friction(tangent_of(angle_ * parts.evolution.peak_friction_ratio));
    }
    const Reduction::Divisor divisor = reduction.at(increment.strength_factor);
    scale_ = 1 / divisor.value;
    log_slope_ = divisor.log_slope;
  }

  bool depends_on_kappa() const {
    return parts_.evolution.hardens() || (parts_.evolution.softens() && !softening_strain_);
  }

  EvolvingStrength at(double kappa) const {
    const Evolution &laws = parts_.evolution;
    const auto [lost, loss_rate] =
        laws.softening.at(std::max(softening_strain_.value_or(kappa), 0.0));
    const double cohesion_drop = scale_ * cohesion_ * (laws.residual_cohesion_ratio - 1);
    double friction = friction_, hardening = 0, softening = 0;
    if (laws.changes_friction()) {
      const auto [gained, gain_rate] = laws.hardening.at(kappa);
      const double hardened = angle_ + angle_ * (laws.peak_friction_ratio - 1) * gained;
      const double softened = 1 + (laws.residual_friction_ratio - 1) * lost;
      friction = tangent_of(hardened * softened);
      const double slope = scale_ * (1 + friction * friction);
      hardening = angle_ * (laws.peak_friction_ratio - 1) * gain_rate * softened * slope;
      softening = hardened * (laws.residual_friction_ratio - 1) * loss_rate * slope;
    }
    const double follows = parts_.associated || parts_.dilation > friction ? 1 : 0;
    const double given = softening_strain_ ? 1 : 0, own = hardening + (1 - given) * softening;
    const double cohesion = scale_ * cohesion_ + cohesion_drop * lost,
                 loss = cohesion_drop * loss_rate;
    const double dilation = scale_ * (follows > 0 ? friction : parts_.dilation);
    friction *= scale_;
    return {{friction, cohesion, dilation, tension_},
            {own, (1 - given) * loss, follows * own, 0},
            {given * softening, given * loss, follows * given * softening, 0},
            {-log_slope_ * friction, -log_slope_ * cohesion, -log_slope_ * dilation, -tension_}};
  }

private:
  const Parts &parts_;
  std::optional<double> softening_strain_;
  double cohesion_;
  double angle_;
  double friction_;
  double tension_;
  double scale_;
  double log_slope_;
};

} // namespace argil::material
