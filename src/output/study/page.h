#pragma once

#include "model/model.h"
#include "output/report.h"
#include "study/record.h"

#include <functional>

namespace argil::output {

/// Where a study's results are shown.
struct StudyPage {
  Report &report;
  /// Takes a line for the terminal.
  std::function<void(std::string_view)> say;
  /// The model of a case, with its random fields. Nothing if its application has none to draw.
  std::function<std::optional<model::Model>(const study::Record &)> model_of;

  void headline(std::string_view text) const {
    report.headline(text);
    say(text);
  }
};

} // namespace argil::output
