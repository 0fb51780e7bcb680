#pragma once

#include "analysis/collapse/adaptive_search.h"
#include "analysis/incremental/settings.h"

namespace argil::apps::slope {

/// The sections `Strength reduction` and `Exclusion`.
struct Settings {
  analysis::SearchSettings search;
  analysis::SearchLimits limits;
  /// Where each of the exclusions was given.
  std::vector<input::Location> exclusion_locations;
  bool incremental = false;
  analysis::SolverSettings solver;
  /// Why the optimizer cannot be used, as a sentence. Empty if it can.
  std::string why_incremental;
};

Settings read_settings(input::Section &root, const std::vector<material::Soil> &soils);

} // namespace argil::apps::slope
