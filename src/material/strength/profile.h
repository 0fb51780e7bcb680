#pragma once

#include "input/section.h"
#include "material/tensor.h"

#include <algorithm>

namespace argil::material {

/// A cohesion that grows with depth below a level, and is constant above it.
struct Profile {
  double top = 0;
  double gradient = 0;
  double level = 0;

  double at(const Position &position) const {
    return top + gradient * std::max(level - position[1], 0.0);
  }
};

/// `key` gives the value at the top.
Profile read_profile(input::Section &section, const input::Key<double> &key);

} // namespace argil::material
