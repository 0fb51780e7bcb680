#include "material/integration/coulomb_return.h"
#include "material/plane/coulomb_plane.h"

namespace argil::material {
namespace {

struct Hexagon {
  template <typename Number>
  Number radius(const Loading<Number> &at) const {
    const auto [major, minor] = at.extremes();
    return 2.0 * at.confinement /
           ((major - minor) * sqrt(1.0 + at.friction * at.friction) -
            (major + minor) * at.friction);
  }
};

class MohrCoulomb : public CriterionOf<Hexagon> {
public:
  using CriterionOf::CriterionOf;

  std::unique_ptr<PlaneStrength> plane_strength(const Parts &parts) const override {
    return std::make_unique<CoulombPlane>(reference.cohesion, parts.peak_friction(),
                                          parts.reduction, parts.cut_off);
  }
  std::unique_ptr<Shortcut> shortcut(const Parts &parts) const override {
    return coulomb_return(parts);
  }
};

std::shared_ptr<Criterion> read(input::Section &section) {
  const Profile cohesion = read_profile(section, keys::cohesion);
  auto criterion = std::make_shared<MohrCoulomb>(
      Hexagon{}, ReferenceStrength{keys::read_angle(section, keys::friction_angle), cohesion});
  criterion->potential = Potential::coulomb;
  criterion->potential_has_its_shape = true;
  return criterion;
}

const RegisterCriterion registration({"mohr-coulomb",
                                      read,
                                      {{"Friction angle", 30, 0, keys::max_friction_angle},
                                       {.name = "Cohesion",
                                        .start = 0,
                                        .low = 0,
                                        .high = 100,
                                        .is_stress = true,
                                        .needs_pressures = true}}});

} // namespace
} // namespace argil::material
