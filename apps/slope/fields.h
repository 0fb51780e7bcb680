#pragma once

#include "analysis/collapse/mechanism.h"
#include "output/vtk.h"

namespace argil::apps::slope {

/// The factor that makes the greatest speed 1. Collective.
double velocity_scale(const analysis::MeshSolution &solution, const fem::PatchSampler &sampler);

/// The greatest engineering shear strain rate at each point.
std::vector<double> shear_strain_rates(const analysis::MeshSolution &solution, double scale);

/// Adds one mesh's solution to the series, at the time of its number. Collective.
void write_fields(const model::Model &model, const analysis::MeshSolution &solution,
                  output::VtkSeries &series);

} // namespace argil::apps::slope
