#pragma once

#include <functional>
#include <vector>

namespace argil::study {

/// One run of a back-analysis. The result may be infinite.
struct Trial {
  double value;
  double result;
  /// Of the result, absolute.
  double error;
};

struct Goal {
  double from;
  double to;
  double target;
  /// The misfit allowed in the result, relative to the target.
  double tolerance;
};

struct BackAnalysis {
  /// In the order in which they ran. The first two are the ends of the range.
  std::vector<Trial> trials;
  /// Whether the target lies between the results at the ends. If not, nothing below is set.
  bool bracketed = false;
  /// The trial that answers.
  std::size_t best = 0;
  /// How far the value can move before the result is off the target by more than its own error.
  double error = 0;
  /// The result is still within its error of the target at an end, so the error may be larger.
  bool reaches_end = false;
  /// The result steps over the target and never takes it.
  bool jumps = false;
  /// The result both rises and falls, so other values may give the target too.
  bool turns = false;
};

/// Finds the value at which `run` gives the target.
BackAnalysis back_analyse(const Goal &goal, const std::function<Trial(double value)> &run);

} // namespace argil::study
