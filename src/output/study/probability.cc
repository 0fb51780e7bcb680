#include "output/study/probability.h"

#include "output/study/charts.h"
#include "output/study/labels.h"
#include "study/sample_set.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace argil::output {
namespace {

using Style = Series::Style;

constexpr std::size_t max_sets_in_full = 6;
constexpr std::size_t max_dots = 2000;

std::string percent(double share) {
  return fmt::format("{:.3g} %", 100 * share);
}

/// One set of samples, as the report shows it.
class SampleView {
public:
  SampleView(const study::Results &results, const study::SampleSet &set, std::size_t number)
      : set_(set), variables_(results.plan.variables), label_(shown_label(results)),
        number_(number), limit_(set.limit()), values_(set.values()) {}

  /// The probability of failure if there is a limit, and else the mean.
  double main_figure() const { return limit_ ? set_.probability() : study::Spread(values_).mean; }
  std::string main_label() const {
    return limit_ ? "Probability of failure" : fmt::format("Mean of {}", label_);
  }

  std::string verdict() const {
    if (values_.empty())
      return "No sample has a result";
    if (!limit_) {
      const study::Spread spread(values_);
      return fmt::format("{}: {:.5g}", main_label(), spread.mean);
    }
    const auto [low, high] = set_.interval(0);
    return fmt::format("{}: {} (95 % confidence: {} to {})", main_label(),
                       percent(set_.probability()), percent(low), percent(high));
  }

  void show(const StudyPage &page) const {
    if (values_.empty())
      return;
    page.report.heading(set_.name().empty() ? "Samples" : set_.name());
    if (limit_) {
      const auto [low, high] = set_.interval(1);
      const std::string text = fmt::format(
          "{0} of {1} samples are below {2:g}. {3} lie within their own error of {2:g}; allowing "
          "for them to fall either way, the interval is {4} to {5}.",
          set_.failures(0), values_.size(), *limit_, set_.marginal(), percent(low), percent(high));
      page.say(text);
      page.report.paragraph(text);
    }
    const study::Spread spread(values_);
    page.report.table({{"Result", "Mean", "Standard deviation", "5 %", "Median", "95 %"},
                       {{label_, spread.mean, spread.deviation, spread.percentiles[0],
                         spread.percentiles[1], spread.percentiles[2]}}});
    show_histogram(page);
    show_sensitivities(page);
  }

private:
  void show_histogram(const StudyPage &page) const {
    // Two series of bars would stand side by side, and the bins would seem to have moved.
    Chart chart{fmt::format("histogram-{}", number_ + 1), "Histogram", label_, "Samples"};
    chart.series.push_back({"Samples", study::histogram(values_, limit_.value_or(0)), Style::bars});
    double tallest = 0;
    for (const auto &[middle, count] : chart.series[0].points)
      tallest = std::max(tallest, count);
    if (limit_)
      chart.series.insert(chart.series.begin(),
                          {"Failure", {{*limit_, 0}, {*limit_, tallest}}, Style::dashed, 1});
    chart.series.back().colour = 0;
    page.report.chart(chart);
  }

  void show_sensitivities(const StudyPage &page) const {
    Table table{{"Sensitivity to", "Rank correlation"}};
    for (const study::Variable &variable : variables_.all) {
      if (variable.kind != study::Variable::Kind::sampled)
        continue;
      table.rows.push_back({variable.name, fmt::format("{:.2f}", set_.correlation(variable))});
      Series dots{"", {}, Style::markers};
      const std::vector<double> numbers = set_.inputs(variable);
      for (std::size_t i = 0; i < std::min(numbers.size(), max_dots); ++i)
        dots.points.push_back({numbers[i], values_[i]});
      page.report.chart({fmt::format("samples-{}-{}", number_ + 1, table.rows.size()),
                         fmt::format("{} against {}", label_, variable.name),
                         variable.label(),
                         label_,
                         {dots}});
    }
    page.report.table(table);
    page.report.paragraph(
        fmt::format("With {} samples, a correlation between ±{:.2f} may be chance.", values_.size(),
                    std::min(2 / std::sqrt(values_.size()), 1.0)));
  }

  const study::SampleSet &set_;
  const study::Variables &variables_;
  std::string label_;
  std::size_t number_;
  std::optional<double> limit_;
  const std::vector<double> &values_;
};

} // namespace

void show_statistics(const study::Results &results, const StudyPage &page) {
  const std::vector<study::SampleSet> sets = study::sample_sets(results);
  std::vector<SampleView> views;
  std::vector<double> heights;
  Table verdicts{{"Combination", "Result"}};
  for (const study::SampleSet &set : sets) {
    const SampleView &view = views.emplace_back(results, set, views.size());
    heights.push_back(view.main_figure());
    verdicts.rows.push_back({set.name(), view.verdict()});
    page.say(fmt::format("{}{}{}", set.name(), set.name().empty() ? "" : ". ", view.verdict()));
  }
  if (sets.size() == 1) {
    page.report.headline(views.front().verdict());
  } else {
    plot_against_variables(results.plan.variables, heights, views.front().main_label(),
                           page.report);
    page.report.table(verdicts);
  }
  if (sets.size() <= max_sets_in_full)
    for (const SampleView &view : views)
      view.show(page);
  else
    page.report.paragraph("The statistics and sensitivities of each are in statistics.csv.");
}

} // namespace argil::output
