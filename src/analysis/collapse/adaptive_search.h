#pragma once

#include "analysis/collapse/extrapolation.h"
#include "analysis/collapse/local_failure.h"

namespace argil::analysis {

struct SearchSettings {
  /// The relative error wanted in the factor.
  double tolerance;
  std::size_t max_unknowns;
};

struct Collapse {
  Outcome outcome = Outcome::collapse;
  Estimate estimate;
  /// Why the search ended before it met the tolerance, as a clause. Empty if it did meet it.
  std::string stopped_by;
  std::vector<MeshFigures> levels;
  /// Has no fields where the outcome needed no solution.
  MeshSolution finest;
  /// The weakest mechanism that is too small for any mesh, whether or not it governs.
  std::optional<LocalFailure> local_failure;

  bool fails_locally() const { return local_failure && outcome == local_failure->outcome; }
};

/// Refines toward the mechanism until the extrapolated factor meets the tolerance.
/// `on_level` sees each mesh's solution. Throws ConvergenceError if too few meshes could be solved.
Collapse find_collapse(const model::Model &model, const SearchLimits &limits,
                       const SearchSettings &settings, const MeshSolver &solve,
                       const std::function<void(const MeshSolution &)> &on_level,
                       MPI_Comm communicator);

} // namespace argil::analysis
