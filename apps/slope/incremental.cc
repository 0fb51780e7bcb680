#include "slope/incremental.h"

#include "analysis/incremental/averaging.h"
#include "analysis/incremental/reduction.h"

#include <fmt/core.h>

namespace argil::apps::slope {

analysis::MeshSolver incremental_solver(const model::Model &model, const Settings &settings,
                                        Run &run) {
  for (const material::Soil &soil : model.soils) {
    if (const auto warning = analysis::missing_length(soil))
      run.warn(*warning);
    const material::Traits traits = soil.model->traits();
    const material::Kelvin zero = material::Kelvin::Zero();
    if (!soil.model->plane_strength() && !traits.symmetric_tangent && !traits.softens &&
        soil.model->readout(model.mesh.vertices[0], zero, 0, 0).friction_angle > 0)
      run.warn(fmt::format("Material {}: with friction and flow that is not associated, the factor "
                           "need not be unique and can keep falling as the mesh is refined, so the "
                           "error estimate may be too small. Davis's approach B errs on the safe "
                           "side: compare with it.",
                           soil.name));
  }
  return analysis::IncrementalReduction(model, settings.solver);
}

void check_resolution(const model::Model &model, const analysis::MeshSolution &finest, Run &run) {
  for (std::string &warning :
       analysis::coarse_mesh_warnings(model, *finest.elements, finest.resisting_power))
    run.warn(std::move(warning));
}

} // namespace argil::apps::slope
