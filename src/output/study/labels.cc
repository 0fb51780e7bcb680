#include "output/study/labels.h"

#include "input/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace argil::output {

namespace {

/// By the ends of the results' names.
constexpr std::pair<std::string_view, Dimension> dimensions[] = {
    {"_stress", Dimension::stress},
    {".Ev", Dimension::stress},
    {".Eh", Dimension::stress},
    {".Gvh", Dimension::stress},
    {".Ghh", Dimension::stress},
    {"_angle", Dimension::angle},
    {"area", Dimension::area},
    {"depth", Dimension::length},
    {"movement", Dimension::length},
    {"wall_convergence.0", Dimension::length},
    {"wall_convergence.45", Dimension::length},
    {"wall_convergence.90", Dimension::length},
    {"damaged_zone.along", Dimension::length},
    {"damaged_zone.across", Dimension::length},
    {".time", Dimension::time},
    {"external_work", Dimension::work},
    {"discharge", Dimension::discharge},
    {"seepage.outflow", Dimension::discharge},
    {"inflow", Dimension::discharge},
    {"outflow", Dimension::area},
    {"_force", Dimension::force},
    {"moment", Dimension::moment}};

} // namespace

std::string result_label(std::string_view result, const Units &units) {
  std::string label = input::replace_all(result, "_", " ");
  if (!label.empty() && label[0] >= 'a' && label[0] <= 'z')
    label[0] = static_cast<char>(label[0] - 'a' + 'A');
  for (const auto &[ending, dimension] : dimensions)
    if (result.ends_with(ending))
      return units.scale(dimension).label(label);
  return label;
}

std::string variable_label(const study::Variable &variable, const Units &units) {
  return units
      .scale(variable.quantity == input::Quantity::ratio ? dimension_of_key(variable.key)
                                                         : dimension_of(variable.quantity))
      .label(variable.name);
}

std::string shown_label(const study::Results &results, const Units &units) {
  const study::Variables &variables = results.plan.variables;
  return variables.goal ? variable_label(variables.sought(), units)
                        : result_label(results.shown, units);
}

std::string with_error(double value, double error) {
  if (std::isinf(value))
    return "without bound";
  // No soil is known to more digits, however closely its model has been solved.
  const double size = std::abs(value);
  const int digits = size >= 0.1 && size < 1 ? 3 : 4;
  if (error <= 0)
    return fmt::format("{:.{}g}", value, size < 1e4 ? digits : 6);
  const auto exponent = [](double number) {
    return static_cast<int>(std::floor(std::log10(number)));
  };
  const int decimals = std::clamp(
      std::min(1 - exponent(error), digits - 1 - exponent(std::max(size, error))), 0, 15);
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
