#pragma once

#include "material/plane_strength.h"
#include "material/variation.h"

namespace argil::material {

/// The PlaneStrength of a criterion, whose cohesion and friction may differ from point to point.
class VariablePlane : public PlaneStrength {
public:
  virtual void evaluate_varied(double factor, const Variation &variation,
                               std::span<const Position> positions,
                               std::span<const PlaneVector> stresses,
                               std::span<Cone> cones) const = 0;
  virtual Kelvin varied_full_stress(double factor, const Variation &variation,
                                    const Position &position, const PlaneVector &stress) const = 0;

  void evaluate(double factor, std::span<const Position> positions,
                std::span<const PlaneVector> stresses, std::span<Cone> cones) const final {
    evaluate_varied(factor, {}, positions, stresses, cones);
  }
  Kelvin full_stress(double factor, const Position &position,
                     const PlaneVector &stress) const final {
    return varied_full_stress(factor, {}, position, stress);
  }
};

} // namespace argil::material
