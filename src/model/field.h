#pragma once

#include "geometry/point.h"

namespace argil::model {

/// A quantity that varies over the ground. Any rank can ask for it anywhere.
class Field {
public:
  virtual ~Field() = default;
  /// The place lies in this cell of the model's mesh.
  virtual double at(unsigned cell, const geometry::Point &place) const = 0;
  /// The length below which it shows no detail there.
  virtual double resolution(unsigned cell, const geometry::Point &place) const = 0;
};

} // namespace argil::model
