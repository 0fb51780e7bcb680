// Sun, Liu, Yang and Xiao (2013).

#include "material/strength/criterion.h"

namespace argil::material {
namespace {

using namespace input;

constexpr Scope scope = keys::when("Model = sun");

const Key<double> adaptive_key(scope, "Adaptive parameter", number(Quantity::ratio, from_to(0, 1)),
                               required,
                               "μ: 0 is Matsuoka-Nakai's section and 1 is Lade-Duncan's.");
const Key<double> intensity_key(scope, "Anisotropy intensity",
                                number(Quantity::ratio, from_to(-2, 2)), "0",
                                "a of the factor exp(a (1 + A)^k) on the strength.");
const Key<double> power_key(scope, "Anisotropy exponent", number(Quantity::ratio, from_to(0.1, 6)),
                            "1", "k of that factor.");
const Key<double> exponent_key(scope, "Curvature exponent",
                               number(Quantity::ratio, from_to(-0.9, 0.9)), "0",
                               "n: q/p at failure goes as (p/pa)ⁿ. Soils have n ≤ 0.");

struct Sun {
  double adaptive;
  double intensity;
  double power;
  double exponent;
  double atmosphere;

  template <typename Number>
  Number g(const Number &variable) const {
    // The power has no derivative at zero, and rounding may even make its base negative.
    if (value_of(variable) < -1 + 1e-15)
      return 1.0;
    return exp(intensity * pow(1.0 + variable, power));
  }

  /// γ, with the terms of N that cancel at φ = 0 taken out.
  template <typename Number>
  Number triangularity(const Number &sine) const {
    const Number e = (3.0 - sine) * (3.0 - sine) * (3.0 - sine);
    const Number h = (9.0 - sine * sine) * (1.0 - sine);
    const Number sum = adaptive * e + (1 - adaptive) * h;
    const Number less = sum - 3 * (1 - adaptive) * (1.0 - sine * sine) * (1.0 - sine);
    return sum * sine / less *
           sqrt((adaptive * (36.0 - 28.0 * sine) + 8 * (1 - adaptive) * (1.0 - sine)) / less);
  }

  template <typename Number>
  Number radius(const Loading<Number> &at) const {
    const Number gamma = triangularity(at.sine_of_friction());
    const Number shape = third_cosine(-gamma) / third_cosine(-gamma * at.lode_cosine());
    return atmosphere * pow(at.pressure() / atmosphere, 1 + exponent) * at.compression_ratio() *
           shape * g(at.anisotropic_variable());
  }
};

std::shared_ptr<Criterion> read(Section &section) {
  const double angle = keys::read_positive_friction_angle(section);
  Sun sun{section.get(adaptive_key), section.get(intensity_key), section.get(power_key),
          section.get(exponent_key), 0};
  sun.atmosphere = keys::read_atmosphere(section, sun.exponent != 0);
  if (std::abs(std::log(sun.g(1.0))) > std::log(keys::max_contrast))
    section.fail(intensity_key, "with this exponent the strength changes over a hundredfold with "
                                "direction. Check both values.");
  auto criterion = std::make_shared<CriterionOf<Sun>>(sun, ReferenceStrength{angle});
  criterion->pressure_scale = sun.atmosphere;
  criterion->reduction_note = "The factor divides tanφ₀. The other parameters are kept.";
  return criterion;
}

const RegisterCriterion registration(
    {"sun",
     read,
     {{"Friction angle", 30, 1, keys::max_friction_angle},
      {"Anisotropy intensity", 0, -2, 2},
      {"Adaptive parameter", 0.5, 0, 1},
      {.name = "Curvature exponent", .start = 0, .low = -0.9, .high = 0.9, .needs_pressures = true},
      {"Anisotropy exponent", 1, 0.1, 6}}});

} // namespace
} // namespace argil::material
