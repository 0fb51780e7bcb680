#pragma once

#include "model/model.h"

namespace argil::model {

/// The lowest and the highest corner of the box around the ground that is present.
std::array<mesh::Point, 2> present_box(const Model &model);

/// A side of that box which the supports hold only along its normal.
struct Mirror {
  unsigned axis;
  double position;
  std::vector<unsigned> edges;
};

std::vector<Mirror> find_mirrors(const Model &model);

} // namespace argil::model
