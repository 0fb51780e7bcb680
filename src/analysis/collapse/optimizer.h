#pragma once

#include "analysis/collapse/mesh_solution.h"
#include "analysis/collapse/search_limits.h"

namespace argil::analysis {

/// Finds the factor of safety on one mesh as the optimum of a cone program. It is a MeshSolver.
/// Every soil of the model must have a PlaneStrength.
class Optimizer {
public:
  /// `tolerance` is the relative error wanted in the final factor.
  Optimizer(const model::Model &model, const SearchLimits &limits, double tolerance);

  MeshSolution operator()(const mesh::Forest &forest, const std::vector<MeshFigures> &coarser);

private:
  MeshSolution solve(const mesh::Forest &forest, const std::vector<MeshFigures> &coarser) const;

  const model::Model &model_;
  const SearchLimits &limits_;
  double tolerance_;
  /// For each coarse cell, whether its volume strain is projected.
  std::vector<bool> projected_;
  unsigned degree_;
  /// The skin above the minimum depth is made to stand at this factor.
  double skin_factor_ = greatest_factor;
};

} // namespace argil::analysis
