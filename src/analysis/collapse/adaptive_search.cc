#include "analysis/collapse/adaptive_search.h"

#include "analysis/collapse/local_strength.h"
#include "analysis/collapse/marking.h"
#include "base/errors.h"

#include <fmt/core.h>

#include <algorithm>

namespace argil::analysis {
namespace {

/// The cells that hold this share of the resisting power are split.
constexpr double refined_share = 0.9;
constexpr std::size_t max_levels = 14;

/// By how much the first mesh may overrate a mechanism: a few times what it did to the one found.
double doubt_in_first_mesh(const std::vector<MeshFigures> &levels) {
  if (levels.size() < 2)
    return 0.02;
  return std::clamp(4 * std::log(levels[0].factor / levels[1].factor), 0.008, 0.03);
}

void refine(mesh::Forest &forest, const MeshSolution &solution,
            const std::vector<MeshFigures> &levels) {
  std::vector<bool> marked = mark_bulk(*solution.elements, solution.resisting_power, refined_share);
  if (!solution.reserves.empty())
    mark_near_yield(*solution.elements, solution.reserves, doubt_in_first_mesh(levels), marked);
  forest.refine(marked, solution.for_next_mesh);
}

/// A local failure's factor is exact, and the meshes can only show that something else is weaker.
void update_estimate(Collapse &collapse) {
  collapse.outcome = Outcome::collapse;
  collapse.estimate = extrapolate(collapse.levels);
  const auto [factor, error] = collapse.estimate;
  const auto &local = collapse.local_failure;
  // Where weight plays no part, Prandtl's mechanism has one factor at every size. The meshes then
  // show it at the size of the load, so it counts as local only where it is clearly weaker.
  if (local &&
      local->factor <= factor + (local->outcome == Outcome::edge_failure ? -error : error)) {
    collapse.outcome = local->outcome;
    collapse.estimate = {local->factor,
                         std::max(local->factor - (factor - error), 1e-6 * local->factor)};
  }
}

bool has_no_strength(const model::Model &model) {
  for (unsigned cell = 0; cell < model.mesh.cells.size(); ++cell) {
    const material::PlaneStrength *strength = model.soil(cell).model->plane_strength();
    for (const unsigned vertex : model.mesh.cells[cell].vertices)
      if (!strength || strength->cones_per_point() == 0 ||
          first_cone(*strength, 1, model.mesh.vertices[vertex], {1, 0, 0}).x[0] > 0)
        return false;
  }
  return true;
}

void end_plainly(Collapse &collapse, Outcome outcome) {
  collapse.outcome = outcome;
  collapse.estimate = {0, outcome == Outcome::cannot_stand ? least_factor : 0};
  if (const auto &local = collapse.local_failure; local && outcome == Outcome::cannot_fail) {
    collapse.outcome = local->outcome;
    collapse.estimate = {local->factor, 1e-6 * local->factor};
  }
}

} // namespace

Collapse find_collapse(const model::Model &model, const SearchLimits &limits,
                       const SearchSettings &settings, const MeshSolver &solve,
                       const std::function<void(const MeshSolution &)> &on_level,
                       MPI_Comm communicator) {
  Collapse collapse;
  if (has_no_strength(model)) {
    end_plainly(collapse, Outcome::no_strength);
    return collapse;
  }
  auto &local = collapse.local_failure = find_shallow_slip(model, limits);
  if (local && local->factor == 0) {
    end_plainly(collapse, Outcome::cannot_stand);
    return collapse;
  }
  if (const auto edge = find_edge_failure(model, limits);
      edge && edge->exact && (!local || edge->factor < local->factor))
    local = edge;

  mesh::Forest forest(model.mesh, communicator);
  while (true) {
    try {
      collapse.finest = solve(forest, collapse.levels);
    } catch (const ConvergenceError &) {
      if (collapse.levels.size() < least_levels)
        throw;
      collapse.stopped_by = "the solver did not converge on the next mesh";
      return collapse;
    }
    if (collapse.finest.outcome != Outcome::collapse) {
      end_plainly(collapse, collapse.finest.outcome);
      return collapse;
    }
    const MeshFigures &level = collapse.levels.emplace_back(collapse.finest.level);
    on_level(collapse.finest);
    update_estimate(collapse);
    if (collapse.levels.size() >= least_levels &&
        collapse.estimate.error <= settings.tolerance * collapse.estimate.factor)
      return collapse;

    if (collapse.levels.size() == max_levels) {
      collapse.stopped_by = fmt::format("it reached the limit of {} meshes", max_levels);
      return collapse;
    }
    refine(forest, collapse.finest, collapse.levels);
    if (level.unknowns * forest.global_cells() / level.cells > settings.max_unknowns) {
      collapse.stopped_by = fmt::format("the next mesh would pass the limit of {} unknowns "
                                        "(Strength reduction/Maximum unknowns)",
                                        settings.max_unknowns);
      return collapse;
    }
  }
}

} // namespace argil::analysis
