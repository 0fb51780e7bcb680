#pragma once

#include "material/model.h"

namespace argil::material {

/// One point of a model, with its state.
struct Specimen {
  Specimen(const Model &model, const Position &position, const Kelvin &stress);

  Kelvin stress() const { return Kelvin(&state[state::stress]); }
  double kappa() const { return state[state::kappa]; }

  /// The specimen after a step, in `end`. A whole test takes one second.
  Response step(const Kelvin &increment, double duration, Specimen &end) const;

  const Model *model;
  Position position;
  std::vector<double> state;
  Kelvin strain = Kelvin::Zero();
  double time = 0;
};

/// A stress in the measures of the laboratory.
struct StressMeasures {
  explicit StressMeasures(const Kelvin &stress);

  double p;
  double q;
  double major;
  double minor;
  double b;
  /// asin((σ1 − σ3)/(σ1 + σ3)) in degrees, and 90 where σ3 is tensile.
  double friction_angle;
};

/// The stress with this p, q and b, with σ2 in the bedding and σ1 at α from its normal. The angles
/// are in degrees.
Kelvin stress_from(double p, double q, double b, double alpha, double bedding_angle);

} // namespace argil::material
