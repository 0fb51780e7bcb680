#include "output/study/labels.h"

#include "input/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace argil::output {

std::string result_label(std::string_view result) {
  std::string label = input::replace_all(result, "_", " ");
  if (!label.empty() && label[0] >= 'a' && label[0] <= 'z')
    label[0] = static_cast<char>(label[0] - 'a' + 'A');
  return label;
}

std::string shown_label(const study::Results &results) {
  const study::Variables &variables = results.plan.variables;
  return variables.goal ? variables.sought().label() : result_label(results.shown);
}

std::string with_error(double value, double error) {
  if (std::isinf(value))
    return "without bound";
  if (error <= 0)
    return fmt::format("{:.6g}", value);
  const int decimals = std::clamp(1 - static_cast<int>(std::floor(std::log10(error))), 0, 15);
  const double unit = std::pow(10.0, -decimals);
  return fmt::format("{0:.{2}f} ± {1:.{2}f}", value, std::ceil(error / unit) * unit, decimals);
}

std::string case_line(const study::Plan &plan, const study::Record &record) {
  const auto &goal = plan.variables.goal;
  const std::string name = goal                       ? std::string(study::found_name)
                           : record.find(plan.result) ? plan.result
                                                      : record.main_result();
  const std::optional<double> result = record.number(name);
  const std::string values = plan.variables.describe(record.index);
  return fmt::format(
      "Case {} of {}{}: {}{}", record.index + 1, plan.size,
      values.empty() ? "" : fmt::format(" ({})", values),
      result ? fmt::format("{} {}", goal ? plan.variables.sought().label() : name,
                           with_error(*result, record.error_of(name)))
             : record.status,
      record.warnings.empty() ? "" : ", " + study::counted(record.warnings.size(), "warning"));
}

} // namespace argil::output
