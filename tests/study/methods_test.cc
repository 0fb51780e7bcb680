#include "study/back_analysis.h"
#include "study/sampling.h"
#include "study/statistics.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace argil::study {
namespace {

using Kind = Distribution::Kind;

constexpr double infinity = std::numeric_limits<double>::infinity();

Spread sampled(const Distribution &distribution) {
  std::vector<double> values = latin_hypercube(20000, 1, "x");
  for (double &value : values)
    value = distribution.quantile(value);
  return Spread(values);
}

TEST(Sampling, TakesOneValueFromEachStratum) {
  std::vector<double> probabilities = latin_hypercube(500, 7, "a");
  EXPECT_EQ(probabilities, latin_hypercube(500, 7, "a"));
  EXPECT_LT(std::abs(rank_correlation(probabilities, latin_hypercube(500, 7, "b"))), 0.15);
  EXPECT_LT(std::abs(rank_correlation(probabilities, latin_hypercube(500, 8, "a"))), 0.15);
  std::sort(probabilities.begin(), probabilities.end());
  for (std::size_t part = 0; part < probabilities.size(); ++part)
    EXPECT_EQ(std::floor(500 * probabilities[part]), part);
}

TEST(Sampling, HasTheMomentsOfItsDistribution) {
  for (const Kind kind : {Kind::normal, Kind::lognormal}) {
    const Spread spread = sampled({kind, 40, 12});
    EXPECT_NEAR(spread.mean, 40, 0.01);
    EXPECT_NEAR(spread.deviation, 12, 0.02);
  }
  EXPECT_NEAR(sampled({Kind::lognormal, 40, 12}).percentiles[1], 40 / std::sqrt(1.09), 0.01);
  EXPECT_NEAR(sampled({Kind::uniform, 0, 0, 2, 8}).deviation, std::numbers::sqrt3, 1e-3);
  EXPECT_NEAR(sampled({Kind::normal, 0, 1, 0}).mean, std::sqrt(2 / std::numbers::pi), 1e-3);
}

TEST(Statistics, IntervalLeavesTheRightTails) {
  EXPECT_EQ(probability_interval(0, 0, 100)[0], 0);
  EXPECT_NEAR(probability_interval(0, 0, 100)[1], 1 - std::pow(0.025, 0.01), 1e-12);
  EXPECT_NEAR(probability_interval(1, 10, 10)[0], 1 - std::pow(0.975, 0.1), 1e-12);
  EXPECT_EQ(probability_interval(1, 10, 10)[1], 1);
}

TEST(Statistics, GroundThatCannotFailRanksHighest) {
  EXPECT_DOUBLE_EQ(rank_correlation({1, 2, 3, 4}, {infinity, 5, 1, 0}), -1);
  EXPECT_DOUBLE_EQ(rank_correlation({1, 2, 3}, {0, 0, 1}), std::numbers::sqrt3 / 2);
  EXPECT_EQ(rank_correlation({1, 2, 3}, {4, 4, 4}), 0);
  const Spread spread({0, 2, infinity});
  EXPECT_EQ(spread.mean, 1);
  EXPECT_EQ(spread.percentiles, (std::array{0.0, 2.0, infinity}));
}

TEST(Statistics, HistogramSplitsAtFailure) {
  double below = 0;
  double all = 0;
  for (const auto &[middle, count] : histogram({0, 0.999, 1, 1.001, 1.7, infinity}, 1)) {
    below += middle < 1 ? count : 0;
    all += count;
  }
  EXPECT_EQ(below, 2);
  EXPECT_EQ(all, 5);
  EXPECT_EQ(histogram({3, 3}, 1).size(), 1U);
}

BackAnalysis search(double from, double to, double error,
                    const std::function<double(double)> &result) {
  return back_analyse({from, to, 1, 1e-3}, [&](double x) { return Trial{x, result(x), error}; });
}

double answer(const BackAnalysis &found) {
  return found.trials.at(found.best).value;
}

TEST(BackAnalysis, ErrorIsThatOfTheResultOverItsSlope) {
  const BackAnalysis found = search(2, 40, 0.005, [](double height) { return 9.44 / height; });
  EXPECT_NEAR(answer(found), 9.44, 1e-9);
  EXPECT_GE(found.error, 9.44 / 0.995 - 9.44);
  EXPECT_LE(found.error, 1.2 * 0.005 * 9.44);
  EXPECT_LE(found.trials.size(), 6U);
  EXPECT_FALSE(found.jumps || found.turns || found.reaches_end);
}

TEST(BackAnalysis, ErrorCoversTheRootOfANoisyResult) {
  for (double root = 0.05; root < 0.9; root += 0.0137) {
    const BackAnalysis found = search(
        0, 1, 0.01, [&](double x) { return std::exp(root - x) + 0.006 * std::sin(4000 * x); });
    EXPECT_LE(std::abs(answer(found) - root), found.error);
    EXPECT_LT(found.error, 0.04);
    EXPECT_FALSE(found.jumps || found.turns);
  }
}

TEST(BackAnalysis, ErrorCoversAPlateau) {
  const BackAnalysis found =
      search(0, 10, 0.005, [](double x) { return 1 + 0.1 * (x - std::clamp(x, 3.0, 7.0)); });
  EXPECT_GE(found.error, std::max(answer(found) - 3, 7 - answer(found)));
  EXPECT_TRUE(search(0, 9, 0.005, [](double x) { return std::min(x, 1.0); }).reaches_end);
}

TEST(BackAnalysis, PassesGroundThatCannotFailOrStand) {
  const BackAnalysis found = search(0, 100, 0.001, [](double x) {
    return x < 1 ? infinity : x > 60 ? 0 : 20 / x;
  });
  EXPECT_NEAR(answer(found), 20, found.error);
  EXPECT_LT(found.error, 0.1);
}

TEST(BackAnalysis, TellsWhatGoesWrong) {
  EXPECT_FALSE(search(2, 3, 0.01, [](double x) { return x; }).bracketed);
  const BackAnalysis step = search(0, 10, 0.01, [](double x) { return x < 3 ? infinity : 0.5; });
  EXPECT_TRUE(step.jumps);
  EXPECT_NEAR(answer(step), 3, step.error);
  EXPECT_TRUE(search(0, 1, 0.01, [](double x) { return 0.5 + 9 * x - 8 * x * x; }).turns);
}

} // namespace
} // namespace argil::study
