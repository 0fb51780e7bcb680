// The envelope τ = A (σn + t)^b of de Mello (1977) and Baker (2004).
#include "material/strength/envelope.h"

namespace argil::material {
namespace {

using namespace input;

constexpr Scope scope = keys::when("Model = power law");

const Key<double> coefficient_key(scope, "Coefficient", number(Quantity::ratio, positive), required,
                                  "A of τ = A (σn + t)^b, for stresses in kPa or the file's own "
                                  "unit. t is the Tensile strength.");
const Key<double>
    exponent_key(scope, "Exponent", number(Quantity::ratio, from_to(0.5, 1)), required,
                 "b. Below 0.5, no Mohr's circle could touch the curve near its apex.");

struct PowerLaw {
  double coefficient;
  double exponent;

  template <typename Number>
  EnvelopePoint<Number> at(const Number &normal) const {
    const Number shear = coefficient * pow(normal, exponent);
    const Number slope = exponent * shear / normal;
    return {normal, shear, slope, (exponent - 1) * slope / normal};
  }
};

std::shared_ptr<Criterion> read(Section &section) {
  const PowerLaw curve{section.get(coefficient_key), section.get(exponent_key)};
  std::shared_ptr<Criterion> criterion =
      make_envelope(section, curve, section.get(keys::tensile_strength));
  if (criterion->reference.friction_angle > std::numbers::pi / 180 * keys::max_friction_angle)
    section.fail(coefficient_key, "this gives a friction angle above 80° at the atmospheric "
                                  "pressure. Check the unit of stress that it is for.");
  return criterion;
}

const RegisterCriterion
    registration({"power law",
                  read,
                  {{"Coefficient", 0.7, 0.01, 100},
                   {.name = "Exponent", .start = 1, .low = 0.5, .high = 1, .needs_pressures = true},
                   {.name = "Tensile strength",
                    .start = 0,
                    .low = 0,
                    .high = 10,
                    .is_stress = true,
                    .needs_pressures = true}}});

} // namespace
} // namespace argil::material
