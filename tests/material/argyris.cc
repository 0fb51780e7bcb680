#include "material/strength/anisotropy.h"
#include "material/strength/criterion.h"

namespace argil::material {
namespace {

const input::Key<double> ratio_key(keys::when("Model = argyris"), "Extension ratio",
                                   input::number(input::Quantity::ratio, input::from_to(0.5, 1)),
                                   input::required, "q in extension over q in compression.");

struct Argyris {
  double ratio;
  Anisotropy g;

  template <typename Number>
  Number radius(const Loading<Number> &at) const {
    const Number shape = 2 * ratio / (1 + ratio - (1 - ratio) * at.lode_cosine());
    return at.compression_ratio() * at.pressure() * shape * g(at.anisotropic_variable());
  }
};

std::shared_ptr<Criterion> read(input::Section &section) {
  const double angle = keys::read_positive_friction_angle(section);
  const Argyris formula{section.get(ratio_key), read_coefficients(section)};
  return std::make_shared<CriterionOf<Argyris>>(formula, ReferenceStrength{angle});
}

const RegisterCriterion registration(
    {"argyris", read, {{"Friction angle", 30, 1, 80}, {"Extension ratio", 0.9, 0.5, 1}}});

} // namespace
} // namespace argil::material
