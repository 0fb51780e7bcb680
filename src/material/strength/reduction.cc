#include "material/strength/reduction.h"

#include "material/keys.h"

#include <algorithm>
#include <cmath>

namespace argil::material {
namespace {

/// In the order of Reduction::Davis.
const std::vector<std::string> approaches = {"none", "A", "B", "C"};

const input::Key<std::string>
    davis_key(keys::when("Flow"), "Davis approach", input::choice(approaches), input::no_default,
              "How a factor of safety treats ψ < φ. `A`, `B` and `C` use a weaker soil "
              "with associated flow, by default B. `none` keeps the true flow and needs the "
              "incremental method.");

} // namespace

Reduction::Divisor Reduction::with_davis(double factor) const {
  const bool friction_falls = davis != Davis::a;
  const bool dilation_falls = davis == Davis::b;
  const double friction = friction_falls ? tan_friction / factor : tan_friction;
  const double dilation = dilation_falls ? tan_dilation / factor : tan_dilation;
  if (dilation >= friction)
    return {factor, 1};
  // (1 − sinψ sinφ) / (cosψ cosφ), in tangents.
  const double secants = std::sqrt((1 + friction * friction) / (1 + dilation * dilation));
  const double penalty = secants * (1 + dilation * dilation) - friction * dilation;
  const double by_friction = friction_falls ? friction * (friction / secants - dilation) : 0;
  const double by_dilation = dilation_falls ? dilation * (dilation * secants - friction) : 0;
  return {factor * penalty, 1 - (by_friction + by_dilation) / penalty};
}

std::string_view name_of(Reduction::Davis approach) {
  return approaches[static_cast<int>(approach)];
}

std::optional<Reduction::Davis> read_davis(input::Section &section) {
  const std::optional<std::string> name = section.find(davis_key);
  if (!name)
    return std::nullopt;
  return static_cast<Reduction::Davis>(std::ranges::find(approaches, *name) - approaches.begin());
}

} // namespace argil::material
