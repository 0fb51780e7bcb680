#include "analysis/stages/simulation.h"

#include "analysis/incremental/projection.h"
#include "analysis/stages/initial_stress.h"

#include <fmt/core.h>

#include <utility>

namespace argil::analysis {
namespace {

constexpr double max_cells = 2e7;

} // namespace

Simulation::Simulation(const model::Model &model, const Plan &plan, MPI_Comm communicator)
    : model_(model), plan_(plan), forest_(model.mesh, communicator) {
  std::vector<std::string> warnings = check_stages(model, plan);
  if (const double cells =
          std::ldexp(model.mesh.cells.size(), 2 * static_cast<int>(plan.refinements));
      cells > max_cells)
    throw input::InputError(
        {plan.stages.back().location.file},
        fmt::format(
            "Refinements = {} gives {:.3g} cells, which passes the limit of {:g}. Give fewer.",
            plan.refinements, cells, max_cells));
  forest_.refine_everywhere(plan.refinements);
  elements_.emplace(forest_, plan.degree);
  strain_.emplace(*elements_, plan.has_pore_pressure() ? 3 : 2,
                  cells_to_project(model, *elements_));
  weakness_ = weakness(plan.weak_spots, *elements_);
  record_.state = empty_state(model, *strain_);
  if (const auto warning = set_initial_stress(plan.initial, conditions_after(model, plan, 0).model,
                                              *strain_, record_.state))
    warnings.push_back(*warning);
  for (const material::Soil &soil : model.soils)
    if (const auto warning = missing_length(soil))
      warnings.push_back(*warning);
  for (std::string &warning : coarse_mesh_warnings(model, *elements_, std::nullopt))
    warnings.push_back(std::move(warning));
  record_.warnings = std::move(warnings);
}

Problem Simulation::problem(const model::Model &model, const Loading &loading) const {
  return {model, *strain_, loading, plan_.settings, plan_.water, weakness_};
}

Simulation::Current &Simulation::current() {
  if (!current_) {
    const std::size_t index = stage_index();
    current_.reset(new Current{conditions_after(model_, plan_, index + 1)});
    current_->loading.emplace(plan_, index, conditions_after(model_, plan_, index), current_->after,
                              *strain_, record_.state);
    current_->path.emplace(problem(current_->after.model, current_->loading->loading()),
                           record_.state);
  }
  return *current_;
}

void Simulation::begin_next_stage() {
  State &state = record_.state;
  current_.reset();
  const Stage *last = record_.stages.empty() ? nullptr : &stage();
  if (last && last->reduces_strength)
    state = std::exchange(record_.set_aside, {});
  record_.stages.push_back({Path::Status::going, {}});
  if (stage().reduces_strength)
    record_.set_aside = state;

  const unsigned components = strain_->components();
  if (stage().resets_displacements || (last && last->initial))
    for (std::size_t entry = 0; entry < state.solution.size(); entry += components)
      state.solution[entry] = state.solution[entry + 1] = 0;
  const model::Model model = conditions_after(model_, plan_, stage_index() + 1).model;
  const std::vector<bool> placed = named_zones(model, stage().placed);
  const auto is_placed = [&](unsigned cell) { return placed[model.mesh.cells[cell].zone]; };
  for (std::size_t cell = 0; cell < elements_->cells(); ++cell)
    if (is_placed(elements_->mesh().cells[cell].coarse_cell))
      renew_cell(
          model, *elements_, cell, [](const mesh::Point &) { return material::Kelvin::Zero(); },
          state);
  if (components > pressure_component) {
    const fem::NodalVector wet = corners_of(*elements_, [&](unsigned cell) {
      return model.present(cell) && !is_placed(cell) && !model.soil(cell).undrained;
    });
    for (std::size_t entry = pressure_component; entry < wet.size(); entry += components)
      state.solution[entry] *= wet[entry];
  }
  begin_stage(problem(model, {.large_strain = plan_.large_strain}), state);
  current();
}

void Simulation::advance() {
  landed_ = false;
  if (record_.stages.empty() || status() != Path::Status::going)
    return begin_next_stage();
  const unsigned mark = state().control.mark;
  const Path::Status reached = current().path->advance();
  record_.stages.back() = {reached, state().control};
  landed_ = state().control.mark != mark;
  if (reached == Path::Status::going || stage().initial)
    return;
  for (std::string &warning : coarse_mesh_warnings(model_, *elements_, state().softening))
    if (std::ranges::none_of(record_.warnings, [&](const std::string &earlier) {
          return earlier.starts_with(warning.substr(0, warning.rfind("points are")));
        }))
      record_.warnings.push_back(std::move(warning));
}

double Simulation::time() const {
  double total = stage().duration * state().control.progress;
  for (std::size_t earlier = 0; earlier < stage_index(); ++earlier)
    total += plan_.stages[earlier].duration;
  return total;
}

bool Simulation::finished() const {
  return !record_.stages.empty() && status() != Path::Status::going &&
         (record_.stages.size() == plan_.stages.size() || failure());
}

std::optional<std::string> Simulation::failure() const {
  if (record_.stages.empty() || status() == Path::Status::going || status() == Path::Status::done ||
      (status() == Path::Status::collapsed && stage().reduces_strength))
    return std::nullopt;
  const Control &control = record_.stages.back().control;
  const std::string name =
      stage().initial ? "the initial stress" : fmt::format("stage \"{}\"", stage().name);
  constexpr std::string_view kept = "All converged results are written.";
  if (stage().reduces_strength)
    return fmt::format(
        "{} found equilibrium up to a strength factor of {:.4g} and none beyond, but "
        "no collapse. The factor of safety is at least that. {}",
        name, std::exp(control.peak), kept);
  if (status() == Path::Status::collapsed)
    return fmt::format("the ground collapses in {}: it carries {:.4g} % of the load. {}", name,
                       100 * control.peak, kept);
  return fmt::format("no equilibrium was found in {} beyond {:.4g} % of it{}. The ground may be "
                     "collapsing. {}",
                     name, 100 * control.peak,
                     stage().duration > 0 ? fmt::format(", at {:g} s", time()) : "", kept);
}

} // namespace argil::analysis
