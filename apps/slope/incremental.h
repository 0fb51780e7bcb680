#pragma once

#include "application.h"
#include "slope/settings.h"

namespace argil::apps::slope {

/// The incremental method as the solver of each mesh.
analysis::MeshSolver incremental_solver(const model::Model &model, const Settings &settings,
                                        Run &run);

/// Warns if the finest mesh is still too coarse for an internal length. Collective.
void check_resolution(const model::Model &model, const analysis::MeshSolution &finest, Run &run);

} // namespace argil::apps::slope
