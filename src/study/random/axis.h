#pragma once

#include <Eigen/Core>

#include <cstdint>
#include <vector>

namespace argil::study {

enum class Correlation { exponential, gaussian };

/// At a distance in scales of fluctuation.
double correlation_at(Correlation kind, double distance);

/// A standard normal process on a row of nodes, as weighted sums of independent numbers. Both
/// correlations are products of one function for each axis, so two of these make a field exactly.
/// A node's value is the same whichever others are asked for.
class Axis {
public:
  /// Node k lies at k / 2^halvings scales of fluctuation.
  Axis(Correlation kind, int halvings, std::int64_t first, std::size_t count);

  /// They name the independent numbers.
  const std::vector<std::uint64_t> &keys() const { return keys_; }
  /// From a column for each key to a column for each node.
  Eigen::MatrixXd combine(const Eigen::MatrixXd &numbers) const;

private:
  struct Weight {
    Eigen::Index key;
    double value;
  };

  std::vector<std::uint64_t> keys_;
  std::vector<std::vector<Weight>> nodes_;
};

} // namespace argil::study
