#include "analysis/collapse/optimizer.h"

#include "analysis/collapse/local_strength.h"
#include "analysis/collapse/warm_start.h"
#include "base/errors.h"
#include "base/parallel.h"
#include "base/timing.h"
#include "fem/model_loads.h"

#include <fmt/core.h>

#include <algorithm>

namespace argil::analysis {
namespace {

/// The error left on each mesh, as a share of the tolerance, and at most.
constexpr double gap_share = 0.2;
constexpr double greatest_gap = 1e-3;
/// An attempt ends after this many steps in which its error has not fallen by a tenth. The factor
/// is never taken from an attempt that ended so.
constexpr unsigned patience = 40;

/// Projecting the volume strain relieves the constraint of constant volume. With friction it only
/// loses accuracy, and at the edge of a load it admits a false mechanism that no refinement
/// removes.
std::vector<bool> cells_to_project(const model::Model &model) {
  const mesh::CoarseMesh &coarse = model.mesh;
  std::vector<bool> loaded(coarse.vertices.size(), false);
  const auto load = [&](unsigned edge) {
    for (const unsigned vertex : coarse.edges[edge].vertices)
      loaded[vertex] = true;
  };
  for (const unsigned edge : model.free_edges()) {
    const auto &ends = coarse.edges[edge].vertices;
    const auto [left, right] =
        std::minmax(coarse.vertices[ends[0]][0], coarse.vertices[ends[1]][0]);
    for (const model::Surcharge &surcharge : model.actions.surcharges)
      if (left <= surcharge.to_x && right >= surcharge.from_x)
        load(edge);
  }
  for (const model::BoundaryCondition &condition : model.actions.boundaries)
    for (const unsigned edge : model.boundary_edges(condition.name, condition.location))
      if (condition.pressure != 0)
        load(edge);

  std::vector<bool> projected;
  for (unsigned cell = 0; cell < coarse.cells.size(); ++cell) {
    const auto &corners = coarse.cells[cell].vertices;
    const material::PlaneStrength &strength = *model.soil(cell).model->plane_strength();
    projected.push_back(
        strength.cones_per_point() == 1 &&
        first_cone(strength, 1, coarse.vertices[corners[0]], {1, 0, 0}).jacobian(0, 0) == 0 &&
        std::none_of(corners.begin(), corners.end(),
                     [&](unsigned vertex) { return loaded[vertex]; }));
  }
  return projected;
}

/// With the projection, Q3 is as accurate as Q4 is without it. A mesh that is fine from the start
/// takes a lower degree, since most of its cells lie far from the mechanism.
unsigned choose_degree(const std::vector<bool> &projected) {
  if (projected.size() > 5000)
    return 2;
  return projected.size() > 1000 || std::count(projected.begin(), projected.end(), false) == 0 ? 3
                                                                                               : 4;
}

/// The sum of the sizes of the loads that the supports do not take at once.
double total_load(const CollapseProblem &problem) {
  const fem::Nodes &nodes = problem.strain.elements().nodes();
  double total = 0;
  for (std::size_t entry = 0; entry < 2 * nodes.owned(); ++entry)
    total += problem.held[entry] > 0 ? 0 : std::abs(problem.loads[entry]);
  return parallel::sum(total, nodes.communicator());
}

double typical_stress(const model::Model &model, double load) {
  const auto [low, high] = model.mesh.bounding_box();
  double stress = 0.2 * load / (high[0] - low[0]);
  for (const model::Surcharge &surcharge : model.actions.surcharges)
    stress = std::max(stress, 0.2 * surcharge.pressure);
  return stress;
}

/// The outcome, where it needs no solution.
std::optional<Outcome> plain_outcome(const CollapseProblem &problem) {
  const fem::Elements &elements = problem.strain.elements();
  bool yields = false;
  for (std::size_t point = 0; point < elements.points() && !yields; ++point)
    yields = problem.strengths[point / elements.points_per_cell()]->cones_per_point() > 0 &&
             !std::isinf(problem.added_cohesion[point]);
  if (problem.stress_scale == 0)
    return Outcome::no_load;
  if (!parallel::any(yields, elements.communicator()))
    return Outcome::cannot_fail;
  return std::nullopt;
}

/// Iterates to an outcome, or to nothing if the method stalls.
std::optional<Outcome> converge(InteriorPoint &method, double gap) {
  double best_error = std::numeric_limits<double>::infinity();
  std::array<double, 2> range = {method.factor(), method.factor()};
  for (unsigned idle = 0; idle < patience && method.iterate(); ++idle) {
    const double factor = method.factor();
    if (factor < least_factor)
      return Outcome::cannot_stand;
    // So little strength is left at the greatest factor that only tiny residuals prove anything.
    const bool at_ceiling = method.ceiling_share() > 0.05;
    if (method.error() < (at_ceiling ? 1e-7 : gap))
      return at_ceiling ? Outcome::cannot_fail : Outcome::collapse;
    // On the long way to a very large or small factor, the error need not fall.
    if (method.error() < 0.9 * best_error || factor < range[0] / 1.2 || factor > range[1] * 1.2) {
      best_error = std::min(best_error, method.error());
      range = {std::min(range[0], factor), std::max(range[1], factor)};
      idle = 0;
    }
  }
  return std::nullopt;
}

/// A finer mesh seldom has a higher factor, and a ceiling just above the last one saves steps.
std::vector<InteriorPoint::Start> starts(const std::vector<MeshFigures> &coarser,
                                         std::span<const PointState> states) {
  if (coarser.empty())
    return {{1, greatest_factor}, {0.1, 1.5}, {0.02, greatest_factor}};
  const double last = std::min(coarser.back().factor, greatest_factor / 2);
  return {{last, 1.2 * last, states}, {last / 2, 2 * last}, {last / 10, greatest_factor}};
}

std::optional<Outcome> optimize(InteriorPoint &method,
                                const std::vector<InteriorPoint::Start> &starts, double gap) {
  for (const InteriorPoint::Start &start : starts) {
    method.start(start);
    const std::optional<Outcome> outcome = converge(method, gap);
    if (outcome && (outcome != Outcome::cannot_fail || start.ceiling == greatest_factor))
      return outcome;
  }
  return std::nullopt;
}

void keep_fields(const CollapseProblem &problem, const InteriorPoint &method,
                 MeshSolution &solution) {
  const fem::Elements &elements = *solution.elements;
  solution.velocity = method.velocity();
  solution.strain_rates.assign(method.strain_rates().begin(), method.strain_rates().end());
  solution.resisting_power = method.resisting_power();
  solution.reserves = method.reserves();
  const timing::Scope timer(timing::Phase::output);
  solution.stresses.reserve(elements.points());
  for (std::size_t point = 0; point < elements.points(); ++point)
    solution.stresses.push_back(problem.strengths[point / elements.points_per_cell()]->full_stress(
        method.factor(), elements.positions()[point], method.stresses()[point]));
}

} // namespace

Optimizer::Optimizer(const model::Model &model, const SearchLimits &limits, double tolerance)
    : model_(model), limits_(limits), tolerance_(tolerance), projected_(cells_to_project(model)),
      degree_(choose_degree(projected_)) {}

MeshSolution Optimizer::operator()(const mesh::Forest &forest,
                                   const std::vector<MeshFigures> &coarser) {
  // The less cohesion the skin gets, the less it bends the mechanism. A trial with enough for any
  // factor shows how little will do.
  if (coarser.empty() && limits_.minimum_depth > 0) {
    skin_factor_ = greatest_factor;
    const MeshSolution trial = solve(forest, coarser);
    if (trial.outcome == Outcome::collapse)
      skin_factor_ = std::min(1.1 * trial.level.factor, greatest_factor);
  }
  return solve(forest, coarser);
}

MeshSolution Optimizer::solve(const mesh::Forest &forest,
                              const std::vector<MeshFigures> &coarser) const {
  const timing::Scope timer(timing::Phase::assembly);
  MeshSolution solution;
  solution.elements = std::make_unique<fem::Elements>(forest, degree_);
  const fem::Elements &elements = *solution.elements;
  std::vector<bool> projected;
  std::vector<const material::PlaneStrength *> strengths;
  for (const auto &cell : elements.mesh().cells) {
    projected.push_back(projected_[cell.coarse_cell]);
    strengths.push_back(model_.soil(cell.coarse_cell).model->plane_strength());
  }
  const fem::StrainOperator strain(elements, 2, projected);
  CollapseProblem problem{strain,
                          fem::model_loads(model_, strain),
                          fem::model_supports(model_, elements),
                          std::move(strengths),
                          added_cohesion(model_, limits_, elements, skin_factor_),
                          0};
  problem.stress_scale = typical_stress(model_, total_load(problem));
  if (const auto outcome = plain_outcome(problem)) {
    solution.outcome = *outcome;
    return solution;
  }

  InteriorPoint method(problem);
  const std::vector<PointState> states = inherit(elements, forest.inherited());
  const auto outcome =
      optimize(method, starts(coarser, states), std::min(gap_share * tolerance_, greatest_gap));
  if (!outcome)
    throw ConvergenceError(fmt::format("the optimizer stalled from every start on mesh {}, last at "
                                       "a factor of {:.4g} with an error of {:.2g}.",
                                       coarser.size() + 1, method.factor(), method.error()));

  solution.outcome = *outcome;
  solution.skin_correction = *outcome == Outcome::collapse ? method.added_cohesion_share() : 0;
  solution.level = {forest.global_cells(), method.system().equations(),
                    method.system().factorizations(),
                    method.best_factor() * std::exp(-solution.skin_correction), method.error() / 2};
  keep_fields(problem, method, solution);
  solution.for_next_mesh = bequeath(elements, method.point_states());
  return solution;
}

} // namespace argil::analysis
