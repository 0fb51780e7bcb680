#pragma once

#include "material/strength/criterion.h"

namespace argil::material {

/// What sampling a yield surface shows of its shape.
struct Survey {
  bool anisotropic = false;
  /// The meridians are straight lines through one apex.
  bool conical = true;
  /// Where the surface is least convex, as a clause. Empty if its sections and meridians are
  /// convex.
  std::string dent;
};

/// `friction` is tanφ.
Survey survey(const Criterion &criterion, double friction);

} // namespace argil::material
