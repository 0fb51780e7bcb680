#include "slope/verdict.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <cmath>

namespace argil::apps::slope {
namespace {

using analysis::Outcome;

/// A sliding mass is tiny below this share of the square of the ground's relief.
constexpr double tiny_share = 0.02;
/// Beyond this, taking the skin's added strength out again to first order is too rough.
constexpr double large_skin_correction = 0.05;

std::string_view name_of(Outcome outcome) {
  constexpr std::string_view names[] = {"collapse", "shallow slip", "edge failure", "cannot fail",
                                        "no load",  "cannot stand", "no strength"};
  return names[static_cast<int>(outcome)];
}

std::string point_text(const mesh::Point &point, double size) {
  const int decimals = std::max(2 - static_cast<int>(std::floor(std::log10(size))), 0);
  return fmt::format("({0:.{2}f}, {1:.{2}f})", point[0], point[1], decimals);
}

/// With two digits of the error, rounded up.
std::string estimate_text(const analysis::Estimate &estimate) {
  if (estimate.factor == 0)
    return "0";
  const double error = std::max(estimate.error, 1e-4 * estimate.factor);
  const int decimals = std::clamp(1 - static_cast<int>(std::floor(std::log10(error))), 1, 8);
  const double unit = std::pow(10.0, -decimals);
  return fmt::format("{0:.{2}f} ± {1:.{2}f}", estimate.factor,
                     std::ceil(estimate.error / unit) * unit, decimals);
}

std::string statement(const analysis::Collapse &collapse) {
  switch (collapse.outcome) {
  case Outcome::cannot_fail:
    return fmt::format("The ground cannot fail: it stands with its strength divided by {:g}, so "
                       "there is no factor of safety.",
                       analysis::greatest_factor);
  case Outcome::no_load:
    return "There is no weight and no load, so nothing can fail and there is no factor of safety.";
  case Outcome::no_strength:
    return "The soil has no strength, so the factor of safety is 0.";
  case Outcome::cannot_stand:
    return fmt::format("The ground cannot stand, even with {:g} times its strength, so the factor "
                       "of safety is 0.",
                       1 / analysis::least_factor);
  default:
    return fmt::format("Factor of safety: {}", estimate_text(collapse.estimate));
  }
}

/// The height of the ground's slopes or, on level ground, the width of its narrowest load.
double scale_of_ground(const model::Model &model) {
  double low = std::numeric_limits<double>::infinity();
  double high = -low;
  for (const unsigned edge : model.free_edges())
    for (const unsigned vertex : model.mesh.edges[edge].vertices) {
      low = std::min(low, model.mesh.vertices[vertex][1]);
      high = std::max(high, model.mesh.vertices[vertex][1]);
    }
  double narrowest = model.actions.surcharges.empty() ? 0 : std::numeric_limits<double>::infinity();
  for (const model::Surcharge &load : model.actions.surcharges)
    narrowest = std::min(narrowest, load.to_x - load.from_x);
  return high - low > 1e-3 * narrowest ? high - low : narrowest;
}

void describe_mass(const model::Model &model, const analysis::Mechanism &mechanism, Run &run) {
  const mesh::Point &entry = mechanism.slip_surface.front();
  const mesh::Point &exit = mechanism.slip_surface.back();
  run.summary["sliding_mass"] = {
      {"area", mechanism.area}, {"depth", mechanism.depth}, {"entry", entry}, {"exit", exit}};
  const double size = std::max(std::hypot(exit[0] - entry[0], exit[1] - entry[1]),
                               1e-3 * std::sqrt(model.mesh.area()));
  const std::string text =
      fmt::format("Sliding mass: area {:.4g}, depth {:.3g}, entry at {}, exit at {}.",
                  mechanism.area, mechanism.depth, point_text(entry, size), point_text(exit, size));
  run.say(text);
  run.report.paragraph(text);
}

void warn_of_mechanism(const model::Model &model, const analysis::Mechanism &mechanism, Run &run) {
  if (mechanism.reaches_side)
    run.warn("The mechanism reaches the side of the model, so the factor depends on where the "
             "model ends. Make the model wider.");
  if (mechanism.reaches_base)
    run.warn("The mechanism reaches the base of the model. Unless firm ground really lies there, "
             "the factor may be too high: make the model deeper.");
  if (const double scale = scale_of_ground(model); mechanism.area < tiny_share * scale * scale)
    run.warn(fmt::format("The sliding mass is tiny: its area is {:.3g}, in ground of size {:.3g}. "
                         "The factor belongs to a local failure. To find the deep mechanism too, "
                         "set Strength reduction/Minimum depth or add an Exclusion.",
                         mechanism.area, scale));
}

void warn_of_estimate(const Settings &settings, const analysis::Collapse &collapse, Run &run) {
  if (!collapse.stopped_by.empty())
    run.warn(fmt::format("The tolerance of {:g} % was not met, because {}. The error is about "
                         "{:.2g} %{}.",
                         100 * settings.search.tolerance, collapse.stopped_by,
                         100 * collapse.estimate.error / collapse.estimate.factor,
                         collapse.levels.size() < analysis::least_levels
                             ? ", which is a guess: there were too few meshes to estimate it"
                             : ""));
  if (collapse.finest.skin_correction > large_skin_correction)
    run.warn(
        fmt::format("The strength that keeps the mechanism below the minimum depth gave {:.0f} "
                    "% of its resistance. That share was taken out again, but only roughly, "
                    "and the error estimate leaves this out. Try a smaller Minimum depth.",
                    100 * collapse.finest.skin_correction));
}

void warn_of_local_failure(const model::Model &model, const Settings &settings,
                           const analysis::Collapse &collapse, Run &run) {
  std::string remedy = "To find the deep mechanism too, set Strength reduction/Minimum depth.";
  if (collapse.outcome != Outcome::collapse && !collapse.levels.empty()) {
    const analysis::Estimate on_meshes = analysis::extrapolate(collapse.levels);
    if (on_meshes.factor - 2 * on_meshes.error > collapse.estimate.factor)
      remedy = fmt::format("The meshes, which are too coarse to resolve it, gave {}. {}",
                           estimate_text(on_meshes), remedy);
  }
  if (collapse.outcome == Outcome::shallow_slip)
    run.warn(fmt::format("The slip is shallow: the surface has no cohesion, and a skin of no "
                         "thickness slides as on an infinite slope. {}",
                         remedy));
  if (collapse.outcome == Outcome::edge_failure)
    run.warn(
        fmt::format("The sliding mass is tiny: the factor belongs to a local failure at the "
                    "edge of surcharge {}, where the soil has too little cohesion for the load "
                    "and its weight gives no help. {}",
                    collapse.local_failure->surcharge, remedy));
  else if (const auto edge = analysis::find_edge_failure(model, settings.limits);
           edge && !edge->exact && edge->factor < 0.95 * collapse.estimate.factor)
    run.warn(
        fmt::format("A tiny, local failure at the edge of surcharge {} may have a lower factor: "
                    "about {:.2g}, by Prandtl's solution for isotropic soil with a straight "
                    "meridian. A tighter tolerance may find it.",
                    edge->surcharge, edge->factor));
}

} // namespace

void give_verdict(const model::Model &model, const Settings &settings,
                  const analysis::Collapse &collapse, const analysis::Mechanism &mechanism,
                  Run &run) {
  const Outcome outcome = collapse.outcome;
  const bool has_factor = outcome != Outcome::cannot_fail && outcome != Outcome::no_load;
  run.summary["outcome"] = name_of(outcome);
  run.summary["factor_of_safety"] = has_factor ? Json(collapse.estimate.factor) : Json();
  run.summary["error_estimate"] = has_factor ? Json(collapse.estimate.error) : Json();
  run.summary["tolerance_met"] = collapse.stopped_by.empty();

  const std::string text = statement(collapse);
  run.report.headline(text);
  if (outcome != Outcome::collapse && !collapse.fails_locally()) {
    run.summary["message"] = text;
    run.warn(text);
    return;
  }
  warn_of_estimate(settings, collapse, run);
  warn_of_local_failure(model, settings, collapse, run);
  if (!mechanism.slip_surface.empty()) {
    if (outcome == Outcome::collapse)
      warn_of_mechanism(model, mechanism, run);
    describe_mass(model, mechanism, run);
  }
  run.say(text);
}

} // namespace argil::apps::slope
