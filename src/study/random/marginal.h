#pragma once

#include <optional>
#include <vector>

namespace argil::study {

/// Turns a standard normal score into a property over its mean, and back.
class Marginal {
public:
  enum class Kind { normal, lognormal, bounded };

  /// A bounded one is a beta distribution between these ratios. It must be able to have that
  /// coefficient of variation: see `greatest_variation`.
  Marginal(Kind kind, double variation, double minimum = 0, double maximum = 0);

  static double greatest_variation(double minimum, double maximum);

  /// A normal one is held just above zero.
  double ratio(double score) const;
  /// Nothing for a ratio that never comes.
  std::optional<double> score(double ratio) const;

private:
  Kind kind_;
  /// Of the ratio, or of its logarithm.
  double deviation_;
  /// The bounded one's ratios at even steps of the score, since its quantile is slow.
  std::vector<double> table_;
};

} // namespace argil::study
