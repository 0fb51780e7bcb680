#pragma once

#include "output/report.h"

#include <functional>

namespace argil::output {

/// Where a study's results are shown.
struct StudyPage {
  Report &report;
  /// Takes a line for the terminal.
  std::function<void(std::string_view)> say;

  void headline(std::string_view text) const {
    report.headline(text);
    say(text);
  }
};

} // namespace argil::output
