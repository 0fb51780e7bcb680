#pragma once

#include "study/results.h"
#include "study/statistics.h"

namespace argil::study {

/// The samples of one combination of the other variables. The results must outlive it.
class SampleSet {
public:
  /// The estimate of the probability, or else of the mean, after some of the samples.
  struct Milestone {
    std::size_t samples;
    double estimate;
    std::array<double, 2> interval;
  };

  SampleSet(const Results &results, std::size_t number);

  const std::string &name() const { return name_; }
  /// A sample fails where its result is below this.
  const std::optional<double> &limit() const { return limit_; }
  std::span<const Record> records() const { return records_; }
  /// The samples that have a result and were drawn freely, and not by a Markov chain.
  const std::vector<const Record *> &free_samples() const { return free_samples_; }
  /// Their results.
  const std::vector<double> &values() const { return values_; }
  /// With the deviation that those would have if all were solved in full.
  Spread spread() const;
  /// What a sampled variable was in those samples.
  std::vector<double> inputs(const Variable &variable) const;
  double correlation(const Variable &variable) const;

  /// Of all records, with each result lowered by so many times its error.
  std::size_t failures(double errors) const;
  /// The samples that lie within their own error of the limit.
  std::size_t marginal() const { return failures(1) - failures(-1); }
  double probability() const;
  /// Of the probability, if each result may be off by so many times its error.
  std::array<double, 2> interval(double errors) const;
  std::vector<Milestone> history() const;
  /// Empty unless it is a subset simulation.
  std::span<const SubsetPass> passes() const { return passes_; }
  /// How many samples ended on one mesh, on two, and on more. Nothing unless they were screened.
  std::optional<std::array<std::size_t, 3>> meshes() const;

  /// For the summary.
  nlohmann::ordered_json statistics() const;
  std::vector<std::string> warnings() const;

private:
  std::size_t unsolved() const;
  std::size_t unbounded() const;
  std::size_t misses() const;
  bool is_precise() const;

  const Plan &plan_;
  std::string result_;
  std::string name_;
  std::optional<double> limit_;
  std::span<const Record> records_;
  std::span<const SubsetPass> passes_;
  std::vector<const Record *> free_samples_;
  std::vector<double> values_;
};

/// Empty unless the study draws samples.
std::vector<SampleSet> sample_sets(const Results &results);

} // namespace argil::study
