#include "result_files.h"

#include "input/text.h"

#include <algorithm>

namespace argil::apps {
namespace {

using input::Section;
using Patterns = std::vector<std::string>;

void add(Patterns &patterns, const Patterns &more, bool applies = true) {
  if (applies)
    patterns.insert(patterns.end(), more.begin(), more.end());
}

std::string folded_value(const Section &section, std::string_view path) {
  const Section::Entry *entry = section.entry_at(path);
  return entry ? input::fold(entry->value) : "";
}

bool has_any(Section &section, std::initializer_list<std::string_view> kinds) {
  return std::ranges::any_of(kinds, [&](auto kind) { return !section.subsections(kind).empty(); });
}

bool has_head(Section &section) {
  return std::ranges::any_of(section.subsections("Boundary"),
                             [](const Section *one) { return one->entry_at("Head") != nullptr; });
}

Patterns series(const std::string &name) {
  return {name + ".pvd", name + "/frame-+([0-9]).@(pvtu|+([0-9]).vtu)"};
}

/// The suffix tells the stages apart.
Patterns mechanism_files(const std::string &suffix) {
  Patterns patterns = {"?(deep_)slip_surface?(_+([0-9]))" + suffix + ".csv",
                       "@(lower|upper)_bound" + suffix + "?(_sides|_members).vtu"};
  add(patterns, series("deep_mechanism" + suffix));
  return patterns;
}

Patterns stage_files(Section &root) {
  Patterns patterns = {"states/state-+([0-9]).txt"};
  add(patterns, {"points.csv"}, has_any(root, {"Point"}));
  add(patterns, {"lines.csv"}, has_any(root, {"Line"}));
  int number = 0;
  for (Section *stage : root.subsections("Stage")) {
    const std::string suffix = "-" + std::to_string(++number);
    const bool reduces = folded_value(*stage, "Type") == "strength reduction";
    add(patterns, mechanism_files(suffix), reduces);
    add(patterns, series("mechanism" + suffix), reduces);
    add(patterns, {"boundaries.csv"}, has_any(*stage, {"Boundary"}));
  }
  return patterns;
}

Patterns ground_files(Section &root, const std::string &application) {
  const bool is_staged = application == "staged";
  const bool is_cylinder = application == "hollow cylinder";
  const bool seeps =
      has_head(root) ||
      std::ranges::any_of(root.subsections("Stage"), [](auto *one) { return has_head(*one); });
  Patterns patterns = series("solution");
  add(patterns, {"free_surface.csv"}, seeps);
  if (application == "seepage")
    return patterns;
  add(patterns, series("seepage"), seeps);
  add(patterns, {"members.csv"}, has_any(root, {"Reinforcement", "Wall", "Pile row"}));
  add(patterns, mechanism_files(""), application == "slope");
  add(patterns, {"steps.csv", "checkpoint-[ab].bin"}, is_staged || is_cylinder);
  add(patterns, stage_files(root), is_staged);
  add(patterns, {"convergence.csv", "profiles.csv"}, is_cylinder);
  return patterns;
}

bool ranks_criteria(Section &root) {
  std::string model = folded_value(root, "Calibration/Model");
  if (const std::vector<Section *> materials = root.subsections("Material");
      model.empty() && !materials.empty())
    model = folded_value(*materials[0], "Model");
  return model.empty() || model == "all";
}

} // namespace

Patterns result_files(Section root, bool check_only) {
  Patterns patterns = {"summary.json", "report.html"};
  if (check_only)
    return patterns;
  const std::string application = folded_value(root, "Application");
  if (application == "element test") {
    const bool is_probe = folded_value(root, "Element test/Path") == "stiffness probe";
    add(patterns, {"moduli.csv", "envelope.csv"}, is_probe);
    add(patterns, {"curve.csv", "section.csv", "strength.csv"}, !is_probe);
  } else if (application == "calibration") {
    add(patterns, {"material.prm", "residuals.csv"});
    add(patterns, {"ranking.csv", "ranking.txt"}, ranks_criteria(root));
  } else {
    add(patterns, ground_files(root, application));
  }
  return patterns;
}

std::set<std::string> obstacles_to(const Ledger &ledger, const Patterns &results,
                                   const std::optional<std::string> &parameters) {
  std::set<std::string> obstacles = ledger.obstacles(results);
  if (parameters)
    if (std::optional<std::string> one = ledger.obstacle("parameters.prm", Mark::of(*parameters)))
      obstacles.insert(std::move(*one));
  return obstacles;
}

} // namespace argil::apps
