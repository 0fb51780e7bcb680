#include "material/variation.h"

#include "material/angles.h"
#include "material/plastic_model.h"

namespace argil::material {

Variation admissible(const Model &model, Variation wanted) {
  if (wanted.friction_angle == 1)
    return wanted;
  const Parts &parts = dynamic_cast<const PlasticModel &>(model).parts();
  const double angle = parts.criterion->reference.friction_angle;
  wanted.friction_angle =
      std::min(wanted.friction_angle,
               radians(keys::max_friction_angle) / (angle * parts.evolution.peak_friction_ratio));
  if (parts.criterion->pressure_scale > 0)
    wanted.cohesion = std::tan(angle * wanted.friction_angle) / parts.friction;
  return wanted;
}

} // namespace argil::material
