#include "material/strength/profile.h"

#include "material/keys.h"

namespace argil::material {
namespace {

using namespace input;

const Key<double> gradient(
    keys::when("Strength"), "Strength gradient", number(Quantity::unit_weight, non_negative), "0",
    "The rise of the cohesion or undrained strength for each metre below the reference level.");
const Key<double> level(keys::when("Strength"), "Reference level", number(Quantity::length),
                        no_default,
                        "The y above which the strength is constant. A gradient requires it.");

} // namespace

Profile read_profile(Section &section, const Key<double> &key) {
  Profile profile{.top = section.get(key), .gradient = section.get(gradient)};
  profile.level = profile.gradient > 0 ? section.get(level) : section.find(level).value_or(0);
  return profile;
}

} // namespace argil::material
