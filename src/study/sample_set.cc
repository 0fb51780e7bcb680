#include "study/sample_set.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <span>

namespace argil::study {

using Json = nlohmann::ordered_json;

SampleSet::SampleSet(const Results &results, std::size_t number)
    : variables_(results.plan.variables), result_(results.shown),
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

Json SampleSet::statistics() const {
  const Spread spread(values_);
  Json entry = {{"name", name_},
                {"result", result_},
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
    entry["marginal"] = marginal();
    entry["confidence_interval_with_errors"] = interval(1);
  }
  for (const Variable &variable : variables_.all)
    if (variable.kind == Variable::Kind::sampled)
      entry["sensitivities"][variable.name] = correlation(variable);
  return entry;
}

std::vector<std::string> SampleSet::warnings() const {
  std::vector<std::string> texts;
  const std::string prefix = name_.empty() ? "" : name_ + ": ";
  if (unsolved() > 0)
    texts.push_back(
        fmt::format("{}{} of {} samples have no result, which may bias the statistics.{}", prefix,
                    unsolved(), variables_.samples,
                    limit_ ? " The confidence interval allows for all of them failing, and "
                             "for none."
                           : ""));
  if (unbounded() > 0)
    texts.push_back(
        fmt::format("{}{} samples cannot fail. They count as standing, and are left out of "
                    "the mean, the standard deviation and the charts.",
                    prefix, unbounded()));
  return texts;
}

std::size_t SampleSet::unbounded() const {
  return std::count_if(values_.begin(), values_.end(), [](double x) { return std::isinf(x); });
}

std::size_t SampleSet::failures(double errors) const {
  std::size_t count = 0;
  for (std::size_t i = 0; i < values_.size(); ++i)
    count += limit_ && values_[i] - errors * errors_[i] < *limit_ ? 1 : 0;
  return count;
}

double SampleSet::probability() const {
  return values_.empty() ? std::nan("")
                         : static_cast<double>(failures(0)) / static_cast<double>(values_.size());
}

std::array<double, 2> SampleSet::interval(double errors) const {
  return probability_interval(failures(-errors), failures(errors) + unsolved(), variables_.samples);
}

std::vector<double> SampleSet::inputs(const Variable &variable) const {
  std::vector<double> numbers;
  numbers.reserve(places_.size());
  for (const std::size_t place : places_)
    numbers.push_back(variable.values[place].amount.value_or(Amount{}).number);
  return numbers;
}

double SampleSet::correlation(const Variable &variable) const {
  return rank_correlation(inputs(variable), values_);
}

std::vector<SampleSet> sample_sets(const Results &results) {
  const std::size_t samples = results.plan.variables.samples;
  std::vector<SampleSet> sets;
  for (std::size_t number = 0; samples > 0 && number < results.plan.size / samples; ++number)
    sets.emplace_back(results, number);
  return sets;
}

} // namespace argil::study
