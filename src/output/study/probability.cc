#include "output/study/probability.h"

#include "output/study/charts.h"
#include "output/study/labels.h"
#include "output/study/sample_pictures.h"

#include <fmt/format.h>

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
  SampleView(const study::Results &results, const study::SampleSet &set, std::size_t number,
             const Units &units)
      : set_(set), variables_(results.plan.variables), result_(results.shown),
        label_(shown_label(results, units)), number_(number), limit_(set.limit()),
        values_(set.values()) {}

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
      return fmt::format("{}: {}", main_label(), with_error(spread.mean, 0));
    }
    const auto [low, high] = set_.interval(0);
    return fmt::format("{}: {} (95 % confidence: {} to {})", main_label(),
                       percent(set_.probability()), percent(low), percent(high));
  }

  void show(const StudyPage &page) const {
    if (values_.empty())
      return;
    page.report.heading(set_.name().empty() ? "Samples" : set_.name());
    const auto tell = [&](const std::string &text) {
      page.say(text);
      page.report.paragraph(text);
    };
    if (!set_.passes().empty())
      tell(fmt::format("Subset simulation drew its samples toward failure. The mean and the "
                       "histograms are of the {} that it drew freely.",
                       values_.size()));
    if (limit_) {
      const auto [low, high] = set_.interval(1);
      const std::string doubt =
          set_.marginal() == 0
              ? ""
              : fmt::format(" {} lie within their own error of {:g}; allowing for them to fall "
                            "either way, the interval is {} to {}.",
                            set_.marginal(), *limit_, percent(low), percent(high));
      tell(fmt::format("{} of {} samples are below {:g}.{}", set_.failures(0),
                       set_.passes().empty() ? values_.size() : set_.records().size(), *limit_,
                       doubt));
    }
    if (const auto meshes = set_.meshes())
      tell(fmt::format("Screening: {} samples needed one mesh, {} two, and {} more. The factors "
                       "from one or two are "
                       "corrected by what finer meshes did to the first samples.",
                       (*meshes)[0], (*meshes)[1], (*meshes)[2]));
    const study::Spread spread = set_.spread();
    std::vector<Table::Cell> row = {label_};
    for (const double value : {spread.mean, spread.deviation, spread.percentiles[0],
                               spread.percentiles[1], spread.percentiles[2]})
      row.push_back(std::isfinite(value) ? Table::Cell(with_error(value, 0)) : value);
    page.report.table({{"Result", "Mean", "Standard deviation", "5 %", "Median", "95 %"}, {row}});
    show_histogram(page);
    show_history(page);
    show_levels(page);
    show_areas(page);
    if (variables_.any_is_sampled())
      show_sensitivities(page);
    if (!variables_.goal)
      show_samples(set_, result_, fmt::format("-{}", number_ + 1), page);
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

  void show_history(const StudyPage &page) const {
    Series estimate{"estimate", {}, set_.passes().empty() ? Style::line : Style::line_and_markers};
    Series low{"95 % interval", {}, Style::dashed, 1};
    Series high{"", {}, Style::dashed, 1};
    const double scale = limit_ ? 100 : 1;
    const std::vector<study::SampleSet::Milestone> milestones = set_.history();
    // The wide intervals of the first few samples would take up the whole scale.
    for (const auto &[samples, value, interval] : milestones)
      if (const auto count = static_cast<double>(samples);
          40 * samples >= milestones.back().samples) {
        estimate.points.push_back({count, scale * value});
        low.points.push_back({count, scale * interval[0]});
        high.points.push_back({count, scale * interval[1]});
      }
    if (estimate.points.size() > 1)
      page.report.chart({.id = fmt::format("history-{}", number_ + 1),
                         .title = "The estimate as samples are added",
                         .x_label = "Samples",
                         .y_label = main_label() + (limit_ ? " (%)" : ""),
                         .series = {estimate, low, high},
                         .logarithmic_x = true});
  }

  void show_levels(const StudyPage &page) const {
    if (set_.passes().empty())
      return;
    Chart chart{.id = fmt::format("levels-{}", number_ + 1),
                .title = "The levels of the subset simulation",
                .x_label = label_,
                .y_label = "Probability of a lower result",
                .logarithmic_y = true};
    Table table{{"Pass", "Samples", "Result below", "Probability"}};
    for (const study::SubsetPass &pass : set_.passes()) {
      Series &curve = chart.series.emplace_back(Series{"", {}, Style::line_and_markers});
      for (const auto &[threshold, probability, solves] : pass.levels()) {
        table.rows.push_back({static_cast<double>(chart.series.size()), static_cast<double>(solves),
                              threshold, probability});
        if (probability > 0)
          curve.points.push_back({threshold, probability});
      }
    }
    page.report.chart(chart);
    page.report.table(table);
  }

  void show_areas(const StudyPage &page) const {
    std::vector<double> areas;
    for (const study::Record *record : set_.free_samples())
      if (const std::optional<double> area = record->number("sliding_mass.area"))
        areas.push_back(*area);
    if (!areas.empty())
      page.report.chart({fmt::format("areas-{}", number_ + 1),
                         "The area of the sliding mass",
                         page.report.units.scale(Dimension::area).label("Area"),
                         "Samples",
                         {{"Samples", study::histogram(areas, 0), Style::bars}}});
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
                         variable_label(variable, page.report.units),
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
  std::string result_;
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
    const SampleView &view = views.emplace_back(results, set, views.size(), page.report.units);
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
