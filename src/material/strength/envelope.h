#pragma once

#include "material/strength/criterion.h"
#include "material/strength/reduction.h"

namespace argil::material {

/// A point of a curved Mohr envelope. The normal stress counts from the envelope's apex.
template <typename Number>
struct EnvelopePoint {
  Number normal;
  Number shear;
  /// dτ/dσn, and its derivative.
  Number slope;
  Number curvature;
};

/// The criterion whose greatest Mohr's circle touches an envelope. `Curve` has
/// `EnvelopePoint<Number> at(Number x)`, for a stress x that is at most the normal stress.
///
/// Its reference friction is the envelope's slope at one stress. Whatever divides that divides the
/// shear strength at every normal stress, as in Hammah, Yacoub, Corkum and Curran (2005).
template <typename Curve>
struct Envelope {
  Curve curve;
  double reference_friction;
  /// With one of Davis's approaches, the envelope is that of his equivalent soil.
  Reduction reduction = {};

  template <typename Number>
  Number radius(const Loading<Number> &at) const {
    const auto [major, minor] = at.extremes();
    const auto excess = [&](const auto &loading, const auto &level) {
      const auto [centre, circle] = circle_at(loading, level);
      const auto [high, low] = loading.extremes();
      return log((centre - circle * (high + low) / (high - low)) / loading.pressure());
    };
    // A parabola holds small circles only by its apex.
    if (excess(at.values(), least_level) >= 0)
      return -at.pressure() / minor;
    return 2.0 * circle_at(at, solve_along_ray(at, Number(greatest_level), excess))[1] /
           (major - minor);
  }

private:
  /// The unknown is a level of log x. At the greatest, x is e times the pressure.
  static constexpr double greatest_level = 60;
  static constexpr double least_level = 1;

  /// The centre and the radius of the circle that touches the envelope there.
  template <typename Number>
  std::array<Number, 2> circle_at(const Loading<Number> &at, const Number &level) const {
    const EnvelopePoint<Number> point = curve.at(at.pressure() * exp(level + (1 - greatest_level)));
    const auto [shear, slope] = reduced(point, at.friction);
    return {point.normal + shear * slope, shear * sqrt(1.0 + slope * slope)};
  }

  /// The shear strength and its slope, when the reference friction has fallen to this.
  template <typename Number>
  std::array<Number, 2> reduced(const EnvelopePoint<Number> &point, const Number &present) const {
    const Number shear = point.shear * present / reference_friction;
    const Number slope = point.slope * present / reference_friction;
    if (reduction.davis == Reduction::Davis::none)
      return {shear, slope};
    // Davis's β, from the tangent at this normal stress.
    const Number scale = present / reference_friction;
    const Number friction_scale = reduction.davis == Reduction::Davis::a ? Number(1.0) : scale;
    const Number friction = point.slope * friction_scale;
    const Number dilation =
        reduction.tan_dilation * (reduction.davis == Reduction::Davis::b ? scale : Number(1.0));
    if (value_of(dilation) >= value_of(friction))
      return {shear, slope};
    const Number secant = sqrt(1.0 + friction * friction);
    const Number dilation_secant = sqrt(1.0 + dilation * dilation);
    const Number beta = 1.0 / (secant * dilation_secant - friction * dilation);
    const Number beta_slope = -beta * beta * (friction * dilation_secant / secant - dilation) *
                              point.curvature * friction_scale;
    return {beta * shear, beta * slope + beta_slope * shear};
  }
};

template <typename Curve>
class EnvelopeCriterion : public CriterionOf<Envelope<Curve>> {
public:
  EnvelopeCriterion(const Envelope<Curve> &envelope, const ReferenceStrength &strength,
                    double atmosphere)
      : CriterionOf<Envelope<Curve>>(envelope, strength) {
    this->potential = Potential::coulomb;
    this->pressure_scale = atmosphere;
    this->reduction_note = "The factor divides the shear strength at each normal stress.";
  }

  std::shared_ptr<Criterion> davis_equivalent(const Reduction &reduction) const override {
    Envelope<Curve> equivalent = this->formula;
    equivalent.reduction = reduction;
    return std::make_shared<EnvelopeCriterion>(equivalent, this->reference, this->pressure_scale);
  }
};

/// `tension` is the normal stress at the apex, negated. The reference is at x = that + the
/// atmospheric pressure.
template <typename Curve>
std::shared_ptr<Criterion> make_envelope(input::Section &section, const Curve &curve,
                                         double tension) {
  const double atmosphere = keys::read_atmosphere(section, true);
  const double friction = curve.at(tension + atmosphere).slope;
  return std::make_shared<EnvelopeCriterion<Curve>>(
      Envelope<Curve>{curve, friction},
      ReferenceStrength{std::atan(friction), {tension * friction}}, atmosphere);
}

} // namespace argil::material
