#pragma once

#include "analysis/collapse/adaptive_search.h"
#include "analysis/collapse/mechanism.h"
#include "application.h"

namespace argil::apps::slope {

/// These add to the report, and are collective.

void show_section(const model::Model &model, const analysis::SearchLimits &limits,
                  std::span<const mesh::Point> slip_surface, Run &run);

void show_mechanism(const model::Model &model, const analysis::MeshSolution &solution,
                    const fem::PatchSampler &sampler, const analysis::Mechanism &mechanism,
                    Run &run);

void show_mesh(const model::Model &model, const mesh::Patches &patches, std::string_view caption,
               Run &run);

void show_convergence(const analysis::Collapse &collapse, Run &run);

} // namespace argil::apps::slope
