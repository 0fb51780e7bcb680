#pragma once

#include "fem/elements.h"
#include "model/model.h"

namespace argil::fem {

/// The elements that every solver uses on a model.
struct Discretization {
  unsigned degree = 0;
  /// For each coarse cell, whether its volume strain is projected: see StrainOperator.
  std::vector<bool> projected = {};

  /// The same for each of this rank's cells.
  std::vector<bool> projected_cells(const Elements &elements) const;
  /// Keeps the projection only where it also suits this other state of the same mesh.
  void restrict_to(const model::Model &model);
};

Discretization discretize(const model::Model &model, unsigned degree);

/// With the degree that gives a collapse load soonest.
Discretization discretize(const model::Model &model);

} // namespace argil::fem
