#pragma once

#include "analysis/collapse/mesh_solution.h"
#include "analysis/incremental/settings.h"
#include "model/model.h"

namespace argil::analysis {

/// Finds the factor of safety on one mesh by loading the ground while it is strong, and then
/// reducing its strength. The factor is the greatest at which a state converged, once the ground
/// moves on with no further gain. It is a MeshSolver.
class IncrementalReduction {
public:
  IncrementalReduction(const model::Model &model, const SolverSettings &settings)
      : model_(model), settings_(settings) {}

  MeshSolution operator()(const mesh::Forest &forest,
                          const std::vector<MeshFigures> &coarser) const;

private:
  const model::Model &model_;
  SolverSettings settings_;
};

} // namespace argil::analysis
