#include "slope/settings.h"

#include <fmt/core.h>

namespace argil::apps::slope {
namespace {

using input::Quantity;

constexpr input::Scope scope{"Strength reduction"};

const input::Key tolerance{scope, "Tolerance",
                           input::number(Quantity::ratio, input::from_to(1e-5, 0.2)), "0.005",
                           "The relative error wanted in the factor of safety."};
const input::Key max_unknowns{
    scope, "Maximum unknowns", input::integer(100, 500'000'000), input::no_default,
    "Refinement stops before a mesh passes this size, with a warning and the larger error. By "
    "default 400,000 for the optimizer, and 30,000 for the far slower incremental method."};
const input::Key method{scope, "Method",
                        input::choice({"automatic", "optimization", "incremental"}), "automatic",
                        "`automatic` takes the optimizer unless a material softens, flows without "
                        "association or has a surface that is not convex."};
const input::Key minimum_depth{scope, "Minimum depth",
                               input::number(Quantity::length, input::non_negative), "0",
                               "Mechanisms that stay within this distance of the ground surface do "
                               "not count. For the optimizer only."};
const input::Key exclusion{{"Exclusion *"},
                           "Polygon",
                           input::points(3),
                           input::required,
                           "The ground in this polygon does not yield, so no slip surface crosses "
                           "it. For the optimizer only."};

} // namespace

Settings read_settings(input::Section &root, const std::vector<material::Soil> &soils) {
  input::Section &section = root.subsection(scope.section);
  Settings settings;
  settings.search.tolerance = section.get(tolerance);
  settings.limits.minimum_depth = section.get(minimum_depth);
  for (input::Section *zone : root.subsections("Exclusion")) {
    settings.limits.exclusions.push_back(zone->get(exclusion));
    settings.exclusion_locations.push_back(zone->location(exclusion));
  }

  for (const material::Soil &soil : soils)
    if (!soil.model->plane_strength())
      settings.why_incremental = fmt::format("The optimizer cannot take material {}, because {}.",
                                             soil.name, soil.model->why_incremental());
  const std::string wanted = section.get(method);
  if (wanted == "optimization" && !settings.why_incremental.empty())
    section.fail(method, fmt::format("{} Choose automatic.", settings.why_incremental));
  settings.incremental = wanted == "incremental" || !settings.why_incremental.empty();
  if (settings.incremental &&
      (settings.limits.minimum_depth > 0 || !settings.limits.exclusions.empty()))
    section.fail(fmt::format("a minimum depth and exclusions need the optimizer. {}{}Use a region "
                             "of an elastic material to keep the mechanism out.",
                             settings.why_incremental,
                             settings.why_incremental.empty() ? "" : " "));
  settings.search.max_unknowns =
      section.get_or(max_unknowns, settings.incremental ? 30'000 : 400'000);
  if (settings.incremental)
    settings.solver = analysis::read_solver_settings(root);
  return settings;
}

} // namespace argil::apps::slope
