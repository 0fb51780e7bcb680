#pragma once

#include "geometry/point.h"

namespace argil::geometry {

/// A piece of the given ground line, as seen from the smooth one.
struct Sliver {
  /// On the smooth line.
  Point place;
  /// Along it.
  double length;
  /// Positive where the given ground stands out.
  double height;
};

} // namespace argil::geometry
