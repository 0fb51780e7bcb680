#include "analysis/study/statistics.h"
#include "study/charts.h"
#include "study/results.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>

namespace argil::apps::study {
namespace {

using Style = output::Series::Style;

constexpr std::size_t max_sets_in_full = 6;
constexpr std::size_t max_dots = 2000;

std::string percent(double share) {
  return fmt::format("{:.3g} %", 100 * share);
}

/// The samples of one combination of the other variables.
class SampleSet {
public:
  SampleSet(const Results &results, std::size_t number)
      : results_(results), variables_(results.plan.variables), number_(number),
        name_(variables_.describe(number * variables_.samples)),
        limit_(results.shown == factor_name ? results.plan.failure_below.value_or(1)
                                            : results.plan.failure_below) {
    for (const Record &record :
         std::span(results.records).subspan(number * variables_.samples, variables_.samples))
      if (const std::optional<double> result = record.number(results.shown)) {
        places_.push_back(record.index % variables_.samples);
        values_.push_back(*result);
        errors_.push_back(record.error_of(results.shown));
      }
  }

  Json statistics() const {
    const analysis::Spread spread(values_);
    Json entry = {{"name", name_},
                  {"result", results_.shown},
                  {"samples", variables_.samples},
                  {"unsolved", unsolved()},
                  {"cannot_fail", unbounded()},
                  {"mean", spread.mean},
                  {"standard_deviation", spread.deviation},
                  {"percentile_5", spread.percentiles[0]},
                  {"median", spread.percentiles[1]},
                  {"percentile_95", spread.percentiles[2]}};
    if (limit_) {
      entry["failure_below"] = *limit_;
      entry["failures"] = failures(0);
      entry["probability_of_failure"] = probability();
      entry["confidence_interval"] = interval(0);
      entry["marginal"] = failures(1) - failures(-1);
      entry["confidence_interval_with_errors"] = interval(1);
    }
    for (const Variable &variable : variables_.all)
      if (variable.kind == Variable::Kind::sampled)
        entry["sensitivities"][variable.name] = correlation(variable);
    return entry;
  }

  /// The probability of failure if there is a limit, and else the mean.
  double main_figure() const { return limit_ ? probability() : analysis::Spread(values_).mean; }
  std::string main_label() const {
    return limit_ ? "Probability of failure" : fmt::format("Mean of {}", results_.label);
  }

  std::string verdict() const {
    if (values_.empty())
      return "No sample has a result";
    if (!limit_) {
      const analysis::Spread spread(values_);
      return fmt::format("{}: {:.5g}", main_label(), spread.mean);
    }
    const auto [low, high] = interval(0);
    return fmt::format("{}: {} (95 % confidence: {} to {})", main_label(), percent(probability()),
                       percent(low), percent(high));
  }

  const std::string &name() const { return name_; }

  void warn(Run &run) const {
    const std::string prefix = name_.empty() ? "" : name_ + ": ";
    if (unsolved() > 0)
      run.warn(fmt::format("{}{} of {} samples have no result, which may bias the statistics.{}",
                           prefix, unsolved(), variables_.samples,
                           limit_ ? " The confidence interval allows for all of them failing, and "
                                    "for none."
                                  : ""));
    if (unbounded() > 0)
      run.warn(fmt::format("{}{} samples cannot fail. They count as standing, and are left out of "
                           "the mean, the standard deviation and the charts.",
                           prefix, unbounded()));
  }

  void show(Run &run) const {
    if (values_.empty())
      return;
    run.report.heading(name_.empty() ? "Samples" : name_);
    if (limit_) {
      const auto [low, high] = interval(1);
      const std::string text = fmt::format(
          "{0} of {1} samples are below {2:g}. {3} lie within their own error of {2:g}; allowing "
          "for them to fall either way, the interval is {4} to {5}.",
          failures(0), values_.size(), *limit_, failures(1) - failures(-1), percent(low),
          percent(high));
      run.say(text);
      run.report.paragraph(text);
    }
    const analysis::Spread spread(values_);
    run.report.table({{"Result", "Mean", "Standard deviation", "5 %", "Median", "95 %"},
                      {{results_.label, spread.mean, spread.deviation, spread.percentiles[0],
                        spread.percentiles[1], spread.percentiles[2]}}});
    show_histogram(run);
    show_sensitivities(run);
  }

private:
  std::size_t unsolved() const { return variables_.samples - values_.size(); }
  std::size_t unbounded() const {
    return std::count_if(values_.begin(), values_.end(), [](double x) { return std::isinf(x); });
  }

  /// With each result lowered by so many times its error.
  std::size_t failures(double errors) const {
    std::size_t count = 0;
    for (std::size_t i = 0; i < values_.size(); ++i)
      count += limit_ && values_[i] - errors * errors_[i] < *limit_ ? 1 : 0;
    return count;
  }

  double probability() const {
    return values_.empty() ? std::nan("")
                           : static_cast<double>(failures(0)) / static_cast<double>(values_.size());
  }

  std::array<double, 2> interval(double errors) const {
    return analysis::probability_interval(failures(-errors), failures(errors) + unsolved(),
                                          variables_.samples);
  }

  std::vector<double> inputs(const Variable &variable) const {
    std::vector<double> numbers;
    numbers.reserve(places_.size());
    for (const std::size_t place : places_)
      numbers.push_back(variable.values[place].amount.value_or(Amount{}).number);
    return numbers;
  }

  double correlation(const Variable &variable) const {
    return analysis::rank_correlation(inputs(variable), values_);
  }

  void show_histogram(Run &run) const {
    // Two series of bars would stand side by side, and the bins would seem to have moved.
    output::Chart chart{fmt::format("histogram-{}", number_ + 1), "Histogram", results_.label,
                        "Samples"};
    chart.series.push_back(
        {"Samples", analysis::histogram(values_, limit_.value_or(0)), Style::bars});
    double tallest = 0;
    for (const auto &[middle, count] : chart.series[0].points)
      tallest = std::max(tallest, count);
    if (limit_)
      chart.series.insert(chart.series.begin(),
                          {"Failure", {{*limit_, 0}, {*limit_, tallest}}, Style::dashed, 1});
    chart.series.back().colour = 0;
    run.report.chart(chart);
  }

  void show_sensitivities(Run &run) const {
    output::Table table{{"Sensitivity to", "Rank correlation"}};
    for (const Variable &variable : variables_.all) {
      if (variable.kind != Variable::Kind::sampled)
        continue;
      table.rows.push_back({variable.name, fmt::format("{:.2f}", correlation(variable))});
      output::Series dots{"", {}, Style::markers};
      const std::vector<double> numbers = inputs(variable);
      for (std::size_t i = 0; i < std::min(numbers.size(), max_dots); ++i)
        dots.points.push_back({numbers[i], values_[i]});
      run.report.chart({fmt::format("samples-{}-{}", number_ + 1, table.rows.size()),
                        fmt::format("{} against {}", results_.label, variable.name),
                        variable.label(),
                        results_.label,
                        {dots}});
    }
    run.report.table(table);
    run.report.paragraph(
        fmt::format("With {} samples, a correlation between ±{:.2f} may be chance.", values_.size(),
                    std::min(2 / std::sqrt(values_.size()), 1.0)));
  }

  const Results &results_;
  const Variables &variables_;
  std::size_t number_;
  std::string name_;
  std::optional<double> limit_;
  /// Of the samples that have a result.
  std::vector<std::size_t> places_;
  std::vector<double> values_;
  std::vector<double> errors_;
};

void add_row(const Json &entry, output::Table &table) {
  table.columns.clear();
  std::vector<output::Table::Cell> &row = table.rows.emplace_back();
  const auto add = [&](std::string name, const Json &value) {
    table.columns.push_back(std::move(name));
    if (value.is_string())
      row.emplace_back(value.get<std::string>());
    else
      row.emplace_back(value.get<double>());
  };
  for (const auto &[key, value] : entry.items()) {
    if (value.is_array()) {
      add(key + ".low", value[0]);
      add(key + ".high", value[1]);
    } else if (value.is_object()) {
      for (const auto &[name, member] : value.items())
        add(fmt::format("{}.{}", key, name), member);
    } else {
      add(key, value);
    }
  }
}

} // namespace

output::Table show_statistics(const Results &results, Run &run) {
  const Variables &variables = results.plan.variables;
  std::vector<SampleSet> sets;
  std::vector<double> heights;
  output::Table table;
  output::Table verdicts{{"Combination", "Result"}};
  for (std::size_t number = 0; number < results.plan.size / variables.samples; ++number) {
    const SampleSet &set = sets.emplace_back(results, number);
    heights.push_back(set.main_figure());
    verdicts.rows.push_back({set.name(), set.verdict()});
    run.summary["statistics"].push_back(set.statistics());
    add_row(run.summary["statistics"].back(), table);
    set.warn(run);
    run.say(fmt::format("{}{}{}", set.name(), set.name().empty() ? "" : ". ", set.verdict()));
  }
  if (sets.size() == 1) {
    run.report.headline(sets.front().verdict());
  } else {
    plot_against_variables(variables, heights, sets.front().main_label(), run);
    run.report.table(verdicts);
  }
  if (sets.size() <= max_sets_in_full)
    for (const SampleSet &set : sets)
      set.show(run);
  else
    run.report.paragraph("The statistics and sensitivities of each are in statistics.csv.");
  return table;
}

} // namespace argil::apps::study
