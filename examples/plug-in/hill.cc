// Hill's quadratic criterion for an undrained clay that is weaker in shear along its bedding. In
// plane strain, with σ1 at α from the normal of the bedding and r the shear ratio,
//
//     Su(α) = Su / sqrt(cos²2α + sin²2α / r²).

#include <material/plug_in.h>

namespace {

using namespace argil;
using namespace argil::material;

const input::Key<double> ratio_key(keys::when("Model = hill"), "Shear ratio",
                                   input::number(input::Quantity::ratio, input::from_to(0.1, 10)),
                                   input::required,
                                   "The strength in shear along the bedding, over Su.");

struct Hill {
  double ratio;

  /// The q at yield. The strength comes from `at`, where it is already softened and reduced.
  template <typename Number>
  Number radius(const Loading<Number> &at) const {
    return at.cohesion / sqrt(at.u * at.u + at.v * at.v / (ratio * ratio) + at.w * at.w / 3.0);
  }
};

std::shared_ptr<Criterion> read_hill(input::Section &section) {
  const ReferenceStrength strength{.cohesion = read_profile(section, keys::undrained_strength)};
  return std::make_shared<CriterionOf<Hill>>(Hill{section.get(ratio_key)}, strength);
}

const RegisterCriterion registration({.name = "hill", .read = read_hill, .undrained = true});

} // namespace
