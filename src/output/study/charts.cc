#include "output/study/charts.h"

#include "input/text.h"
#include "output/study/labels.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace argil::output {
namespace {

using study::Record;
using study::Results;
using study::Variable;
using study::Variables;
using Style = Series::Style;

constexpr std::size_t max_charts = 8;
/// The report has eight colours. They come a second time with dashes.
constexpr std::size_t colours = 8;

bool is_numeric(const Variable &variable) {
  return std::all_of(variable.values.begin(), variable.values.end(),
                     [](const study::Value &value) { return value.amount; });
}

/// Values that are text stand at 1, 2, 3, ...
std::string axis_label(const Variable &variable, const Units &units) {
  if (is_numeric(variable))
    return variable_label(variable, units);
  std::vector<std::string> names;
  names.reserve(variable.values.size());
  for (const study::Value &value : variable.values)
    names.push_back(fmt::format("{} = {}", names.size() + 1, value.text));
  const std::string legend = input::join(names, "; ");
  return fmt::format("{} ({})", variable.name,
                     legend.size() <= 60 ? legend : "in the order of its values");
}

std::vector<Series> curves(const Variables &variables, const Variable &variable,
                           const std::vector<double> &heights) {
  const bool numeric = is_numeric(variable);
  std::vector<Series> all;
  std::map<std::string, std::size_t> places;
  for (std::size_t entry = 0; entry < heights.size(); ++entry) {
    const std::size_t index = entry * std::max<std::size_t>(variables.samples, 1);
    const std::string name = variables.describe(index, variable.axis);
    const auto [curve, is_new] = places.try_emplace(name, all.size());
    if (is_new)
      all.push_back({name, {}, all.size() < colours ? Style::line_and_markers : Style::dashed});
    const std::size_t place = variables.place(index, variable.axis);
    const std::optional<study::Amount> &amount = variable.values[place].amount;
    all[curve->second].points.push_back(
        {numeric && amount ? amount->number : static_cast<double>(place + 1), heights[entry]});
  }
  if (all.size() > 2 * colours) {
    Series cloud{"", {}, Style::markers};
    for (const Series &curve : all)
      cloud.points.insert(cloud.points.end(), curve.points.begin(), curve.points.end());
    return {cloud};
  }
  for (Series &curve : all) {
    std::stable_sort(curve.points.begin(), curve.points.end(),
                     [](const auto &a, const auto &b) { return a[0] < b[0]; });
    // Between the rows of a table, other keys change too.
    if (!numeric || variable.kind == Variable::Kind::tabulated)
      curve.style = Style::markers;
  }
  return all;
}

void show_search(const Results &results, const study::Goal &goal, const StudyPage &page) {
  const Record &record = results.records.front();
  Series runs{"Runs", {}, Style::markers};
  for (const study::Trial &trial : record.trials)
    if (std::isfinite(trial.result))
      runs.points.push_back({trial.value, trial.result});
  Record plain = record;
  std::erase_if(plain.results,
                [](const auto &result) { return result.first.starts_with("back_analysis."); });
  const std::string result =
      results.plan.result.empty() ? plain.main_result() : results.plan.result;
  const std::string name = result.empty() ? "Result" : result_label(result, page.report.units);
  if (!runs.points.empty())
    page.report.chart(
        {"search",
         "The runs of the back-analysis",
         shown_label(results, page.report.units),
         name,
         {runs, {"Target", {{goal.from, goal.target}, {goal.to, goal.target}}, Style::dashed}}});
  if (const std::optional<double> value = record.number(study::found_name)) {
    const std::string text = fmt::format("{} = {:g} at {} = {}", name, goal.target,
                                         shown_label(results, page.report.units),
                                         with_error(*value, record.error_of(study::found_name)));
    page.headline(text);
  }
}

} // namespace

void plot_against_variables(const Variables &variables, const std::vector<double> &heights,
                            const std::string &label, Report &report) {
  std::size_t charts = 0;
  for (const Variable &variable : variables.all) {
    const bool plotted = variable.kind == Variable::Kind::listed ||
                         (variable.kind == Variable::Kind::tabulated &&
                          (is_numeric(variable) || !variable.key.empty()));
    if (plotted && variable.values.size() > 1 && charts < max_charts)
      report.chart(
          {fmt::format("result-{}", ++charts), fmt::format("{} against {}", label, variable.name),
           axis_label(variable, report.units), label, curves(variables, variable, heights)});
  }
}

void show_charts(const Results &results, const StudyPage &page) {
  if (const auto &goal = results.plan.variables.goal; goal && results.plan.size == 1)
    show_search(results, *goal, page);
  if (results.shown.empty())
    return;
  std::vector<double> heights;
  heights.reserve(results.records.size());
  for (const Record &record : results.records)
    heights.push_back(record.number(results.shown).value_or(std::nan("")));
  plot_against_variables(results.plan.variables, heights, shown_label(results, page.report.units),
                         page.report);
}

} // namespace argil::output
