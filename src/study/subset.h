#pragma once

#include "study/random/draw.h"

#include <optional>

namespace argil::study {

/// What a sample gave. One that has no result counts as standing.
struct Observation {
  double value = std::numeric_limits<double>::infinity();
  double error = 0;
};

/// One pass of subset simulation (Au and Beck 2001). The worst samples of each level start Markov
/// chains that stay at least as bad, and so the levels close in on a rare failure. It solves
/// nothing itself, and all that it asks for follows from what it is told.
class SubsetPass {
public:
  /// The probability of a result below a threshold.
  struct Level {
    double threshold;
    double probability;
    /// The samples solved when this was known.
    std::size_t solves;
  };

  /// Samples are numbered from `first_number` to `last_number` at most.
  SubsetPass(unsigned seed, double limit, std::size_t per_level, unsigned first_number,
             unsigned last_number);

  /// What to solve next. The last term of each is its own number. Empty at the end.
  const std::vector<Draw> &wanted() const { return wanted_; }
  /// One for each that was wanted.
  void take(std::span<const Observation> observations);

  // These hold at the end.

  const std::vector<Level> &levels() const { return levels_; }
  std::size_t solves() const { return next_number_ - first_number_; }
  /// False if the numbers ran out, or the results would go no lower, before enough had failed.
  bool has_arrived() const { return has_arrived_; }
  /// That of the last level. No failure is more probable.
  double last_probability() const { return probability_; }
  /// For each sample of the first level, its descendants' part of the probability of failure, with
  /// each result lowered by so many times its error. These parts are nearly independent.
  std::vector<double> contributions(double errors) const;

private:
  struct State {
    Draw draw;
    Observation observation;
    std::size_t ancestor;
  };

  void end_level();
  void propose();

  double limit_;
  std::size_t per_level_;
  unsigned first_number_;
  unsigned last_number_;
  unsigned next_number_;
  std::vector<Draw> wanted_;
  /// Of this level, step by step and in each step chain by chain.
  std::vector<State> states_;
  std::size_t chains_ = 0;
  double threshold_ = 0;
  double probability_ = 1;
  /// The weight of what is new in a proposal.
  double stride_;
  std::vector<Level> levels_;
  bool has_arrived_ = false;
};

/// The mean of some passes, with a 95 % interval.
struct RareFailure {
  RareFailure(std::span<const SubsetPass> passes, double errors);

  double probability = 0;
  std::array<double, 2> interval = {0, 0};
};

} // namespace argil::study
