#include "analysis/safety/warnings.h"

#include "geometry/plane.h"
#include "model/surface.h"

#include <fmt/format.h>

namespace argil::analysis {

namespace {

/// A sliding mass is tiny below this fraction of the square of the ground's scale.
constexpr double tiny_fraction = 0.02;
/// An approximate local failure is worth a warning below this fraction of the factor.
constexpr double clearly_lower = 0.95;
/// The greatest difference between the two flow rules' factors that needs no warning.
constexpr double flow_rule_gap = 0.1;

std::string place_text(const model::Model &model, const mesh::Point &place) {
  return plane::describe(place, plane::extent(model.mesh.vertices));
}

std::string place_text(const model::Model &model, const LocalFailure &local) {
  return place_text(model, plane::between(local.stretch[0], local.stretch[1]));
}

std::string way_to_deep_mechanism(const Safety &safety) {
  if (safety.deep)
    return fmt::format("The deep mechanism has a factor of {}.", describe(safety.deep->estimate));
  return "To look for a deep mechanism, set Strength reduction/Minimum depth or add an Exclusion.";
}

void warn_of_mechanism(const model::Model &model, const SafetyResult &result, Warnings &warnings) {
  if (!result.fields || result.safety.masses.empty())
    return;
  if (result.fields->mechanism.reaches_side)
    warnings.push_back({"reaches-side",
                        "The mechanism reaches the side of the model, which holds it back. Unless "
                        "that is a plane of symmetry, the factor is too high: make the model "
                        "wider."});
  if (result.fields->mechanism.reaches_base)
    warnings.push_back({"reaches-base",
                        "The mechanism reaches the base of the model. Unless firm ground really "
                        "lies there, the factor may be too high: make the model deeper."});
  if (const SlidingMass &mass = result.safety.masses.front(); is_tiny(model, mass))
    warnings.push_back(
        {"tiny-mass", fmt::format("The sliding mass is tiny: its area is {:.3g}, in ground of size "
                                  "{:.3g}. The factor belongs to a local failure. {}",
                                  mass.area, model::scale_of_ground(model),
                                  way_to_deep_mechanism(result.safety))});
}

void warn_of_local_failures(const model::Model &model, const Collapse &collapse,
                            const Safety &safety, Warnings &warnings) {
  if (collapse.outcome == Outcome::shallow_slip)
    warnings.push_back(
        {"infinite-slope",
         fmt::format("The slip is shallow: material {} has no cohesion, so the factor belongs to "
                     "an infinite-slope failure of no depth at {}. {}",
                     model.soil(collapse.governing()->cell).name,
                     place_text(model, *collapse.governing()), way_to_deep_mechanism(safety))});
  if (collapse.outcome == Outcome::edge_failure)
    warnings.push_back(
        {"local-bearing",
         fmt::format("The sliding mass is tiny: the factor belongs to a local bearing failure at "
                     "the edge of {}, at {}, where the soil has too little cohesion for the load "
                     "and its weight gives no help. {}",
                     collapse.governing()->load, place_text(model, *collapse.governing()),
                     way_to_deep_mechanism(safety))});

  const std::optional<LocalFailure> &rough = collapse.local.approximate;
  if (!rough || rough->factor >= clearly_lower * collapse.estimate.factor)
    return;
  warnings.push_back(
      {"possible-local-failure",
       rough->outcome == Outcome::edge_failure
           ? fmt::format("A tiny, local bearing failure at the edge of {} may have a lower factor: "
                         "about {:.2g}, by Prandtl's solution for uniform, isotropic soil. A "
                         "tighter tolerance may find it.",
                         rough->load, rough->factor)
           : fmt::format("The water table runs just under the face at {}. If it reaches the face, "
                         "an infinite-slope failure has a factor of {:.3g}. Check its points.",
                         place_text(model, *rough), rough->factor)});
}

void warn_of_earthquake(const model::Model &model, const SafetyResult &result, Warnings &warnings) {
  constexpr double minor_face = 0.2;
  const double coefficient = model.actions.seismic[0];
  // The heights of the faces that look the way of the force, and of those that look against it.
  std::array<double, 2> faces = {0, 0};
  for (const unsigned edge : model::free_edges(model)) {
    const auto [from, to] = model.mesh.ends(edge);
    faces[(to[1] - from[1]) * coefficient > 0 ? 0 : 1] += std::abs(to[1] - from[1]);
  }
  double sliding = result.fields ? result.fields->mechanism.rightward : 0;
  if (const auto &masses = result.safety.masses; !result.fields && !masses.empty())
    sliding = masses[0].slip_surface.back()[0] - masses[0].slip_surface.front()[0];
  if (coefficient != 0 && (faces[0] < minor_face * faces[1] || sliding * coefficient < 0))
    warnings.push_back(
        {"earthquake-into-slope",
         fmt::format("The earthquake pushes toward {}x, into the slope, which raises the factor. "
                     "An earthquake shakes both ways: try Horizontal coefficient = {:g}.",
                     coefficient > 0 ? "+" : "−", -coefficient)});
}

void warn_of_flow_rule(const model::Model &model, const Bracket *bracket, const Safety &safety,
                       Warnings &warnings) {
  if (safety.associated && safety.estimate.factor < (1 - flow_rule_gap) * safety.associated->factor)
    warnings.push_back(
        {"flow-rule",
         fmt::format("With ψ < φ the factor is {:.0f} % below the associated factor of {:.3f}, "
                     "which is the one to compare with limit equilibrium. {} Check the Dilation "
                     "angle, which is 0 unless it is given.",
                     100 * (1 - safety.estimate.factor / safety.associated->factor),
                     safety.associated->factor,
                     safety.is_incremental ? "Both the dilation and any softening lower it."
                                           : "Davis's reduction errs on the safe side.")});
  if (!bracket)
    return;
  for (const material::Soil *soil : model.present_soils()) {
    if (!bracket->floor() && !soil->model->traits().softens &&
        !material::stand_in(soil->model, material::StandIn::davis))
      warnings.push_back(
          {"unbracketed",
           fmt::format("Material {}: the optimizer can put no floor under its factor. If its flow "
                       "is not associated, the factor need not be unique and can keep falling as "
                       "the mesh is refined, so the error estimate may be too small.",
                       soil->name)});
  }
}

} // namespace

bool is_tiny(const model::Model &model, const SlidingMass &mass) {
  const double scale = model::scale_of_ground(model);
  return mass.area < tiny_fraction * scale * scale;
}

std::string message_of(const model::Model &model, const Collapse &collapse) {
  if (collapse.outcome == Outcome::cannot_fail)
    return fmt::format("The ground cannot fail: it stands with its strength divided by {:g}, so "
                       "there is no factor of safety.",
                       greatest_factor);
  if (collapse.outcome == Outcome::no_load)
    return "There is no weight and no load, so nothing can fail and there is no factor of safety.";
  if (collapse.outcome == Outcome::no_strength)
    return "The soil has no strength, so the factor of safety is 0.";
  if (collapse.outcome != Outcome::cannot_stand)
    return {};

  const LocalFailure *local = collapse.governing();
  const Spot spot = local ? Spot{local->cell, plane::between(local->stretch[0], local->stretch[1])}
                          : find_weakest_spot(model, collapse.finest);
  return fmt::format("The ground cannot stand, even with {:g} times its strength, so the factor of "
                     "safety is 0. Material {} gives way {} {}. Check its strength, and the water "
                     "and the loads there.",
                     1 / least_factor, model.soil(spot.cell).name,
                     local ? "at the surface, at" : "near", place_text(model, spot.place));
}

Warnings warnings_of_estimate(const SafetySettings &settings, const Collapse &collapse) {
  Warnings warnings;
  if (!collapse.stopped_by.empty() && collapse.estimate.factor > 0)
    warnings.push_back(
        {"tolerance-missed",
         fmt::format("The tolerance of {:g} % was not met, because {}. The error is about "
                     "{:.3g} %{}.",
                     100 * settings.search.tolerance, collapse.stopped_by,
                     100 * collapse.estimate.error / collapse.estimate.factor,
                     collapse.error_is_guess
                         ? ", which is a guess: there were too few meshes to estimate it"
                         : "")});
  if (collapse.finest.surface_correction > large_surface_correction)
    warnings.push_back(
        {"surface-correction",
         fmt::format("The strength that keeps the mechanism {} gave {:.0f} % of its resistance. "
                     "That was taken out again, but only roughly, and the error estimate leaves "
                     "this out. Try {}.",
                     settings.limits.minimum_depth > 0 ? "below the minimum depth"
                                                       : "from the edges of the loads",
                     100 * collapse.finest.surface_correction,
                     settings.limits.minimum_depth > 0 ? "a smaller Minimum depth"
                                                       : "a finer mesh")});
  return warnings;
}

Warnings warnings_of_result(const model::Model &model, const Collapse &collapse,
                            const Bracket *bracket, const SafetyResult &result) {
  Warnings warnings;
  if (!result.safety.message.empty())
    warnings.push_back({"no-mechanism", result.safety.message});
  warn_of_local_failures(model, collapse, result.safety, warnings);
  warn_of_mechanism(model, result, warnings);
  if (collapse.has_factor() && collapse.outcome != Outcome::cannot_stand)
    warn_of_earthquake(model, result, warnings);
  warn_of_flow_rule(model, bracket, result.safety, warnings);
  return warnings;
}

} // namespace argil::analysis
