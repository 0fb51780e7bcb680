#pragma once

#include "study/results.h"
#include "study/statistics.h"

namespace argil::study {

/// The samples of one combination of the other variables.
class SampleSet {
public:
  SampleSet(const Results &results, std::size_t number);

  const std::string &name() const { return name_; }
  /// A sample fails where its result is below this.
  const std::optional<double> &limit() const { return limit_; }
  /// The results of the samples that have one.
  const std::vector<double> &values() const { return values_; }
  /// What a sampled variable was in those samples.
  std::vector<double> inputs(const Variable &variable) const;
  double correlation(const Variable &variable) const;

  /// With each result lowered by so many times its error.
  std::size_t failures(double errors) const;
  /// The samples that lie within their own error of the limit.
  std::size_t marginal() const { return failures(1) - failures(-1); }
  double probability() const;
  /// Of the probability, if each result may be off by so many times its error.
  std::array<double, 2> interval(double errors) const;

  /// For the summary.
  nlohmann::ordered_json statistics() const;
  std::vector<std::string> warnings() const;

private:
  std::size_t unsolved() const { return variables_.samples - values_.size(); }
  std::size_t unbounded() const;

  const Variables &variables_;
  std::string result_;
  std::string name_;
  std::optional<double> limit_;
  /// Of the samples that have a result.
  std::vector<std::size_t> places_;
  std::vector<double> values_;
  std::vector<double> errors_;
};

/// Empty unless the study draws samples.
std::vector<SampleSet> sample_sets(const Results &results);

} // namespace argil::study
