#include "analysis/incremental/reduction.h"

#include "analysis/incremental/path.h"
#include "analysis/incremental/projection.h"
#include "base/errors.h"
#include "base/parallel.h"
#include "fem/model_loads.h"

#include <fmt/core.h>

namespace argil::analysis {
namespace {

constexpr unsigned degree = 4;
/// The loads go on at this share of the expected factor.
constexpr double loading_share = 0.6;
/// A path that ends for want of convergence counts only if it had all but stopped rising.
constexpr double greatest_open_gain = 0.005;

/// Nothing if the ground does not stand at this factor.
std::optional<State> loaded_state(const Problem &problem, unsigned &factorizations) {
  const fem::Elements &elements = problem.strain.elements();
  State state = empty_state(problem.model, problem.strain);
  const std::size_t stride = Skeleton::stride(problem.model);
  for (std::size_t point = 0; point < elements.points(); ++point)
    problem.model.soil(elements.mesh().cells[point / elements.points_per_cell()].coarse_cell)
        .model->initialize(elements.positions()[point],
                           std::span(&state.variables[point * stride], stride));
  begin_stage(problem, state);
  Path path(problem, state);
  Path::Status status = Path::Status::going;
  // Once the ground flows under a part of its load, a lower factor is the quicker way.
  while (status == Path::Status::going && !state.control.by_dissipation)
    status = path.advance();
  factorizations += state.control.factorizations;
  return status == Path::Status::done ? std::optional(std::move(state)) : std::nullopt;
}

void keep_fields(const model::Model &model, const fem::StrainOperator &strain, const State &state,
                 MeshSolution &solution) {
  const fem::Elements &elements = strain.elements();
  const std::size_t stride = Skeleton::stride(model);
  solution.velocity = state.increment;
  solution.strain_rates.resize(elements.points());
  strain.strains(solution.velocity, solution.strain_rates);
  for (std::size_t point = 0; point < elements.points(); ++point) {
    const double *variables = &state.variables[point * stride];
    solution.stresses.emplace_back(variables + material::state::stress);
    solution.resisting_power.push_back(plane_stress(variables).tail<2>().norm() *
                                       state.kappa_increment[point]);
  }
}

} // namespace

MeshSolution IncrementalReduction::operator()(const mesh::Forest &forest,
                                              const std::vector<MeshFigures> &coarser) const {
  MeshSolution solution;
  solution.elements = std::make_unique<fem::Elements>(forest, degree);
  const fem::Elements &elements = *solution.elements;
  const fem::StrainOperator strain(elements, 2, cells_to_project(model_, elements));
  Loading loading{.held = fem::model_supports(model_, elements),
                  .changes = {{fem::model_loads(model_, strain), {}}}};
  const Problem problem{model_, strain, loading, settings_};
  bool has_load = false;
  for (std::size_t entry = 0; entry < loading.held.size(); ++entry)
    has_load = has_load || (loading.held[entry] == 0 && loading.changes[0].forces[entry] != 0);
  if (!parallel::any(has_load, elements.communicator())) {
    solution.outcome = Outcome::no_load;
    return solution;
  }

  // The same on all meshes but the first, since softening remembers the path.
  loading.strength_factor = loading_share * (coarser.empty() ? 1 : coarser.front().factor);
  std::optional<State> loaded;
  unsigned factorizations = 0;
  while (!(loaded = loaded_state(problem, factorizations)))
    if ((loading.strength_factor /= 2.5) < least_factor) {
      solution.outcome = Outcome::cannot_stand;
      return solution;
    }

  State &state = *loaded;
  const double first = std::log(loading.strength_factor);
  loading = {.held = loading.held,
             .reduces_strength = true,
             .step = reduction_step,
             .marks = {std::log(greatest_factor)}};
  begin_stage(problem, state);
  state.control.progress = first;
  Path path(problem, state);
  Curve peaks{{{0, first}}};
  Path::Status status = Path::Status::going;
  while (status == Path::Status::going) {
    status = path.advance();
    if (state.control.movement > peaks.points.back()[0])
      peaks.points.push_back({state.control.movement, state.control.peak});
  }
  if (status == Path::Status::done) {
    solution.outcome = Outcome::cannot_fail;
    return solution;
  }

  // What is left to gain is at most what the last doubling of the movement gained.
  const Control &control = state.control;
  const bool past_peak = control.progress < control.peak - 0.003;
  const double open_gain = past_peak ? 1e-3 : control.peak - peaks.at(control.movement / 2);
  if (control.steps == 0 || (status == Path::Status::stalled && open_gain > greatest_open_gain))
    throw ConvergenceError(fmt::format(
        "on mesh {}, incremental reduction found equilibrium up to a factor of {:.4g} and none "
        "beyond, but no collapse. The factor of safety on that mesh is at least this.",
        coarser.size() + 1, std::exp(control.steps == 0 ? first : control.peak)));
  solution.level = {forest.global_cells(), path.unknowns(), factorizations + control.factorizations,
                    std::exp(control.peak), open_gain + control.greatest_inertia / 2};
  keep_fields(model_, strain, state, solution);
  return solution;
}

} // namespace argil::analysis
