#include "analysis/stages/stage_reduction.h"

#include "analysis/safety/incremental_search.h"

namespace argil::analysis {

namespace {

/// The error of one mesh that nothing can be compared with. Each refinement halves it.
constexpr double lone_mesh_error = 0.25;
/// With no floor, a path that gave out counts only if it came this near to the ceiling.
constexpr double near_ceiling = 0.95;

} // namespace

StageReduction::StageReduction(model::Model model, const Plan &plan, const mesh::Forest &forest,
                               unsigned degree)
    : model_(std::move(model)), plan_(plan), communicator_(forest.communicator()) {
  const SafetySettings &settings = plan.safety;
  const bool is_convex =
      std::ranges::all_of(model_.present_soils(), [](const material::Soil *soil) {
        return soil->model->plane_strength() != nullptr;
      });
  const bool follows = follows_path(model_, settings);
  if (is_convex && !follows) {
    known_ = optimize(model_, settings.limits, settings.search, communicator_);
    return;
  }
  known_ = bracket_.emplace(model_, settings, communicator_).take_known_collapse(follows);
  if (!known_)
    overshoot_ = bracket_->overshoot(forest, degree);
}

std::optional<SafetyResult> StageReduction::take_known_result() {
  if (!known_)
    return std::nullopt;
  SafetyResult result = assess(model_, plan_.safety, std::move(*known_),
                               bracket_ ? &*bracket_ : nullptr, communicator_);
  result.safety.is_incremental = false;
  return result;
}

double StageReduction::path_ceiling() const {
  const auto ceiling = bracket_ ? bracket_->ceiling_on_meshes() : std::nullopt;
  return ceiling ? overshoot_ * ceiling->factor : greatest_factor;
}

double StageReduction::least_factor(double standing) const {
  const Bracket::Bound *ceiling = bracket_ ? bracket_->ceiling() : nullptr;
  return ceiling && ceiling->collapse.has_factor()
             ? std::min(standing / std::max(overshoot_, 1.0), ceiling->collapse.estimate.factor)
             : standing;
}

std::optional<SafetyResult> StageReduction::conclude(ReducedMesh reduced) const {
  if (!bracket_)
    return std::nullopt;
  const MeshFigures figures = reduced.solution.figures;
  if (!reduced.collapsed && !bracket_->floor() && figures.factor < near_ceiling * path_ceiling())
    return std::nullopt;

  Collapse collapse;
  collapse.outcome = reduced.solution.outcome;
  collapse.levels = {figures};
  if (!reduced.solution.velocity.empty())
    collapse.finest = std::move(reduced.solution);
  if (bracket_->ceiling_on_meshes()) {
    Bracket::Path path{figures.factor, figures.solver_error, overshoot_, reduced.collapsed};
    // Bands that have a width of their own do not share the error of those that have none.
    if (std::ranges::any_of(model_.present_soils(), [](const material::Soil *soil) {
          return soil->model->traits().softens;
        }))
      path = {figures.factor, figures.solver_error + std::abs(overshoot_ - 1), 1,
              reduced.collapsed};
    estimate_from_paths(*bracket_, {&path, 1}, plan_.safety.search.tolerance, collapse);
  } else if (collapse.outcome == Outcome::collapse) {
    const int refinements = static_cast<int>(plan_.refinements.value_or(0));
    collapse.estimate = {figures.factor,
                         figures.factor *
                             (figures.solver_error + std::ldexp(lone_mesh_error, -refinements))};
    collapse.stopped_by = "the optimizer cannot take these soils, so there is just one mesh";
    collapse.error_is_guess = true;
  }
  return assess(model_, plan_.safety, std::move(collapse), &*bracket_, communicator_);
}

} // namespace argil::analysis
