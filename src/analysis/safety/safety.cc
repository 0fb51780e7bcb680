#include "analysis/safety/safety.h"

#include "analysis/bounds/bounds.h"
#include "analysis/collapse/crack_zone.h"
#include "analysis/incremental/averaging.h"
#include "analysis/safety/incremental_search.h"
#include "analysis/safety/warnings.h"
#include "base/errors.h"
#include "base/timing.h"
#include "model/profiles.h"
#include "model/surface.h"

#include <fmt/format.h>

namespace argil::analysis {

namespace {

/// The first minimum depth that is tried, as a fraction of the ground's scale.
constexpr double first_depth = 0.1;
constexpr unsigned most_depths = 3;
/// The deep mechanism is a second opinion, and must not take much longer than the first.
constexpr double deep_tolerance = 0.01;
constexpr std::size_t deep_unknowns = 30'000;
constexpr std::size_t deep_unknowns_per_coarse_cell = 250;

MechanismFields fields_of(const model::Model &model, MeshSolution solution) {
  const timing::Scope timer(timing::Phase::output);
  auto sampler = std::make_unique<fem::PatchSampler>(*solution.elements);
  Mechanism mechanism = find_mechanism(model, solution, *sampler);
  return {std::move(solution), std::move(sampler), std::move(mechanism)};
}

/// Too small a depth leaves the local failure, and too large a one bends the deep mechanism.
void find_deep_mechanism(const model::Model &model, const SafetySettings &settings,
                         MPI_Comm communicator, SafetyResult &result) {
  SearchLimits limits = settings.limits;
  limits.minimum_depth = std::max(first_minimum_depth(model), 2 * settings.limits.minimum_depth);
  const std::size_t unknowns =
      std::max(deep_unknowns, deep_unknowns_per_coarse_cell * model.mesh.cells.size());
  const SearchSettings search{std::max(settings.search.tolerance, deep_tolerance),
                              std::min(settings.search.max_unknowns, unknowns)};
  // A face that cannot stand at all leans on its crust at any depth.
  const unsigned depths = result.safety.outcome == Outcome::cannot_stand ? 1 : most_depths;
  for (unsigned attempt = 0; attempt < depths && limits.minimum_depth > 0; ++attempt) {
    Collapse collapse = optimize(model, limits, search, communicator);
    if (collapse.outcome != Outcome::collapse)
      return;
    const double correction = collapse.finest.surface_correction;
    MechanismFields fields = fields_of(model, std::move(collapse.finest));
    if (fields.mechanism.masses.empty())
      return;
    const bool is_local = is_tiny(model, fields.mechanism.masses.front());
    if (is_local && result.deep_fields && !is_tiny(model, result.safety.deep->mass))
      return;
    collapse.estimate.error += correction * correction * collapse.estimate.factor;
    result.safety.deep = {collapse.estimate, limits.minimum_depth, fields.mechanism.masses.front()};
    result.deep_fields = std::move(fields);
    if (!is_local && correction <= large_surface_correction)
      return;
    limits.minimum_depth *= is_local ? 2 : 0.5;
  }
}

std::optional<Estimate> associated_factor(const model::Model &model, const SafetySettings &settings,
                                          const Bracket *bracket, MPI_Comm communicator) {
  const auto any_soil = [&](bool (*test)(const material::Model &)) {
    return std::ranges::any_of(model.present_soils(),
                               [&](const material::Soil *soil) { return test(*soil->model); });
  };
  const auto factor_of = [](const Collapse &collapse) {
    return collapse.has_factor() ? std::optional(collapse.estimate) : std::nullopt;
  };
  if (!any_soil(material::has_less_dilation))
    return std::nullopt;
  if (bracket && bracket->ceiling() && !any_soil(material::uses_davis))
    return factor_of(bracket->ceiling()->collapse);
  if (!settings.gives_associated_factor)
    return std::nullopt;
  const auto twin = model::with_stand_ins(model, material::StandIn::associated);
  return twin ? factor_of(optimize(*twin, settings.limits, settings.search, communicator))
              : std::nullopt;
}

/// The result stands without them, so a solver that fails here only costs a warning.
void add_second_opinions(const model::Model &model, const SafetySettings &settings,
                         const Bracket *bracket, bool fails_locally, MPI_Comm communicator,
                         SafetyResult &result) {
  const auto attempt = [&](std::string_view name, const std::function<void()> &work) {
    try {
      work();
    } catch (const ConvergenceError &fault) {
      result.safety.warnings.push_back(
          {"extra-solve-failed", fmt::format("The {} was not found: {}", name, fault.what())});
    }
  };
  attempt("associated factor", [&] {
    result.safety.associated = associated_factor(model, settings, bracket, communicator);
  });
  if (fails_locally && settings.gives_deep_mechanism && (!bracket || bracket->floor()))
    attempt("deep mechanism", [&] {
      find_deep_mechanism(bracket ? bracket->floor()->model : model, settings, communicator,
                          result);
    });
}

} // namespace

double first_minimum_depth(const model::Model &model) {
  return first_depth * model::scale_of_ground(model);
}

bool follows_path(const model::Model &model, const SafetySettings &settings) {
  if (settings.method != SafetySettings::Method::automatic)
    return settings.method == SafetySettings::Method::incremental;
  return std::ranges::any_of(model.present_soils(), [](const material::Soil *soil) {
    return !soil->model->plane_strength();
  });
}

bool takes_smooth_ground(const std::vector<material::Soil> &soils, const SafetySettings &settings) {
  return settings.bounds_gap == 0 && settings.method != SafetySettings::Method::incremental &&
         std::ranges::all_of(soils, [](const material::Soil &soil) {
           return soil.model->plane_strength() != nullptr;
         });
}

SafetyResult assess(const model::Model &model, const SafetySettings &settings, Collapse collapse,
                    const Bracket *bracket, MPI_Comm communicator,
                    const BoundsObserver &on_bounds) {
  SafetyResult result{{.outcome = collapse.outcome,
                       .estimate = collapse.estimate,
                       .tolerance_met = collapse.stopped_by.empty() && !collapse.scatter,
                       .is_incremental = follows_path(model, settings),
                       .levels = collapse.levels,
                       .message = message_of(model, collapse)}};
  result.seepage_error = collapse.seepage_error * collapse.estimate.factor;
  Safety &safety = result.safety;
  safety.warnings = warnings_of_estimate(settings, collapse);
  if (const auto &crack = settings.limits.crack;
      crack &&
      CrackZone(bracket && bracket->floor() ? bracket->floor()->model : model, *crack).is_empty())
    safety.warnings.push_back(
        {"no-effect", crack->location.describe(
                          "no cohesive soil lies within this depth of the ground surface, so the "
                          "Tension crack has no effect. Check Depth, From x and To x.")});
  if (settings.bounds_gap > 0 && collapse.has_factor()) {
    BoundsResult found = find_bounds(
        bracket && bracket->floor() ? bracket->floor()->model : model, settings.limits,
        {settings.bounds_gap, settings.search.max_unknowns}, collapse, communicator, on_bounds);
    append(safety.warnings, confine(safety.estimate, found.bounds, settings.bounds_gap));
    safety.bounds = std::move(found.bounds);
    result.bound_fields = std::move(found.fields);
  }
  const LocalFailure *local = collapse.governing();
  if (local && collapse.outcome != Outcome::cannot_stand) {
    std::array ends = local->stretch;
    std::ranges::sort(ends, std::greater(), [](const mesh::Point &end) { return end[1]; });
    safety.masses = {{{ends.begin(), ends.end()}}};
  } else if (collapse.outcome == Outcome::collapse && collapse.finest.elements) {
    const MechanismFields &fields =
        result.fields.emplace(fields_of(model, std::move(collapse.finest)));
    safety.masses = fields.mechanism.masses;
    if (safety.is_incremental)
      append(safety.warnings, coarse_mesh_warnings(model, *fields.solution.elements,
                                                   fields.solution.resisting_power));
  }
  if (bracket && bracket->floor() && !bracket->is_exact() &&
      bracket->floor()->collapse.has_factor())
    safety.davis = bracket->floor()->collapse.estimate;

  const bool fails_locally = local || (!safety.masses.empty() && is_tiny(model, safety.masses[0]));
  if (collapse.has_factor() && collapse.outcome != Outcome::no_strength)
    add_second_opinions(model, settings, bracket, fails_locally, communicator, result);
  if (const auto &fields = result.fields ? result.fields : result.deep_fields)
    result.members =
        members_at_collapse(model, *fields->solution.elements, fields->solution.members,
                            fields->solution.resisting_power, fields->mechanism.band_speed);
  append(safety.warnings, warnings_of_result(model, collapse, bracket, result));
  return result;
}

SafetyResult solve(const model::Model &model, const SafetySettings &settings, MPI_Comm communicator,
                   const MeshObserver &on_mesh, const BoundsObserver &on_bounds) {
  if (!follows_path(model, settings))
    return assess(model, settings,
                  optimize(model, settings.limits, settings.search, communicator, on_mesh), nullptr,
                  communicator, on_bounds);
  Bracket bracket(model, settings, communicator);
  std::optional<Collapse> collapse = bracket.take_known_collapse(true);
  if (collapse && on_mesh && !collapse->levels.empty() && !collapse->finest.velocity.empty())
    on_mesh(collapse->finest);
  if (!collapse)
    collapse = search_incrementally(model, settings, bracket, communicator, on_mesh);
  return assess(model, settings, std::move(*collapse), &bracket, communicator);
}

std::vector<std::string> reduction_notes(const model::Model &model, const SafetySettings &settings,
                                         std::string_view length_unit) {
  std::vector<std::string> notes;
  if (follows_path(model, settings))
    notes.emplace_back("The strength is reduced incrementally.");
  for (const material::Soil *soil : model.present_soils()) {
    if (const std::string reason = why_incremental(*soil); !reason.empty() && !notes.empty())
      notes.front().append(" ").append(reason);
    for (const std::string &note : soil->model->reduction_notes())
      notes.push_back(fmt::format("Material {}: {}", soil->name, note));
  }
  std::ranges::move(model::profile_notes(model), std::back_inserter(notes));
  if (const auto &drawdown = model.actions.water.drawdown)
    for (const material::Soil *soil : model.present_soils())
      if (const model::SoilWater &own = model.actions.water.of_soil(soil - model.soils.data());
          !soil->undrained && !soil->pore_pressure_ratio)
        notes.push_back(fmt::format(
            "Material {}: in the drawdown to {:g} {} it {}.", soil->name, drawdown->to_level,
            length_unit,
            own.drains_freely ? "drains freely"
                              : fmt::format("keeps its water, with B̄ = {:g}", own.b_bar)));
  if (const auto &crack = settings.limits.crack)
    notes.push_back(fmt::format("Cohesive soil may crack to a depth of {:g} {}.{}", crack->depth,
                                length_unit,
                                crack->water > 0 ? " Near a face, the water in a crack stands no "
                                                   "higher than the soil before it is thick."
                                                 : ""));
  if (model.actions.water.first_head() &&
      std::ranges::count(model.actions.members, model::Member::Kind::wall, &model::Member::kind) >
          0)
    notes.emplace_back("Water passes through a Wall, unless a Cut-off lies along it.");
  if (settings.limits.minimum_depth > 0)
    notes.push_back(fmt::format("Mechanisms within {:g} {} of the surface do not count.",
                                settings.limits.minimum_depth, length_unit));
  return notes;
}

Warnings method_warnings(const model::Model &model, const SafetySettings &settings) {
  Warnings warnings;
  if (!follows_path(model, settings))
    return warnings;
  for (const material::Soil *soil : model.present_soils()) {
    append(warnings, missing_length(*soil));
    if (material::has_less_dilation(*soil->model) && !soil->model->plane_strength() &&
        !soil->model->traits().softens)
      warnings.push_back(
          {"flow-rule",
           fmt::format("Material {}: with ψ < φ the factor need not be unique, and can "
                       "fall toward Davis's as the mesh is refined.",
                       soil->name)});
  }
  return warnings;
}

std::optional<double> stability_number(const model::Model &model, double height, double factor) {
  const material::Soil &soil = model.soil(0);
  const model::Actions &actions = model.actions;
  const auto cohesion = [&](const mesh::Point &place) {
    return soil.model->readout(place, material::Kelvin::Zero(), 0, 0).cohesion;
  };
  const auto [low, high] = model.mesh.bounding_box();
  const bool weight_alone =
      actions.water.table.points.empty() && !actions.water.has_other_sources() &&
      !model::needs_profile_depth(soil) && actions.surcharges.empty() &&
      actions.boundaries.empty() && actions.members.empty() && model.random_fields.empty() &&
      actions.seismic == mesh::Point{0, 0} && !soil.pore_pressure_ratio;
  if (!weight_alone || cohesion(low) <= 0 || cohesion(low) != cohesion(high))
    return std::nullopt;
  return factor * soil.unit_weight * height / cohesion(low);
}

} // namespace argil::analysis
