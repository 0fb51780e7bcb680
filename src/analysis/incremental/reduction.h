#pragma once

#include "analysis/collapse/mesh_solution.h"
#include "analysis/incremental/settings.h"
#include "fem/site.h"

namespace argil::analysis {

/// Finds the factor of safety on one mesh by loading the ground while it is strong, and then
/// reducing its strength. The factor is the greatest at which a state converged, once the ground
/// moves on with no further gain. It is a MeshSolver.
class IncrementalReduction {
public:
  IncrementalReduction(const fem::Site &site, const SolverSettings &settings)
      : site_(site), settings_(settings) {}

  MeshSolution operator()(const mesh::Forest &forest, const std::vector<Level> &coarser) const;

private:
  const fem::Site &site_;
  SolverSettings settings_;
};

} // namespace argil::analysis
