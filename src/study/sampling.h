#pragma once

#include <limits>
#include <string_view>
#include <vector>

namespace argil::study {

struct Distribution {
  enum class Kind { normal, lognormal, uniform };

  Kind kind;
  /// Of the variable itself, also for the lognormal one, and before it is cut off.
  double mean = 0;
  double deviation = 0;
  /// Where it is cut off. The uniform one has only these.
  double minimum = -std::numeric_limits<double>::infinity();
  double maximum = std::numeric_limits<double>::infinity();

  /// The share of the whole distribution that lies between the limits.
  double share_kept() const;
  double quantile(double probability) const;
};

/// One probability from each of `count` equal parts of (0, 1), in random order. They depend on the
/// arguments alone, on every platform, so a variable keeps its samples when others are added.
std::vector<double> latin_hypercube(std::size_t count, unsigned seed, std::string_view name);

} // namespace argil::study
