#include "study/random/axis.h"

#include <bit>
#include <cmath>
#include <map>
#include <numbers>

namespace argil::study {
namespace {

using std::numbers::pi;
/// A node's weights, by key.
using Sum = std::map<std::uint64_t, double>;

std::uint64_t key_of(int level, std::int64_t index) {
  return static_cast<std::uint64_t>(index) << 8U | static_cast<unsigned>(level);
}

/// The exponential process has no memory. So nodes a whole scale apart are a moving average, and
/// each node between two others depends on just those two and a number of its own.
class Bridges {
public:
  explicit Bridges(int halvings) : halvings_(halvings) {}

  const Sum &at(std::int64_t node) {
    const auto [place, is_new] = known_.try_emplace(node);
    Sum &sum = place->second;
    if (!is_new)
      return sum;
    const int zeros = std::min(std::countr_zero(static_cast<std::uint64_t>(node)), halvings_);
    if (zeros == halvings_) {
      constexpr int remembered = 7;
      for (int back = 0; back < remembered; ++back)
        sum[key_of(0, (node >> zeros) - back)] =
            std::sqrt(-std::expm1(-4.0)) * std::exp(-2.0 * back);
      return sum;
    }
    const double decay = std::ldexp(2.0, zeros - halvings_);
    for (const std::int64_t side : {-1, 1})
      for (const auto &[key, weight] : at(node + side * (std::int64_t{1} << zeros)))
        sum[key] += weight / (2 * std::cosh(decay));
    sum[key_of(halvings_ - zeros, node >> zeros)] = std::sqrt(std::tanh(decay));
    return sum;
  }

private:
  int halvings_;
  std::map<std::int64_t, Sum> known_;
};

/// A Gaussian kernel on white noise. Its correlation is right to 1e-5.
Sum smoothed_noise(double position) {
  constexpr double spacing = 0.25;
  constexpr int reach = 6;
  const std::int64_t nearest = std::llround(position / spacing);
  Sum sum;
  for (std::int64_t index = nearest - reach; index <= nearest + reach; ++index)
    sum[key_of(0, index)] =
        std::sqrt(2 * spacing) *
        std::exp(-2 * pi * std::pow(position - spacing * static_cast<double>(index), 2));
  return sum;
}

} // namespace

double correlation_at(Correlation kind, double distance) {
  return std::exp(kind == Correlation::exponential ? -2 * std::abs(distance)
                                                   : -pi * distance * distance);
}

Axis::Axis(Correlation kind, int halvings, std::int64_t first, std::size_t count) : nodes_(count) {
  Bridges bridges(halvings);
  std::map<std::uint64_t, Eigen::Index> places;
  std::int64_t node = first;
  for (std::vector<Weight> &weights : nodes_) {
    const Sum sum = kind == Correlation::exponential
                        ? bridges.at(node)
                        : smoothed_noise(std::ldexp(static_cast<double>(node), -halvings));
    for (const auto &[key, weight] : sum) {
      const auto [place, is_new] = places.try_emplace(key, std::ssize(keys_));
      if (is_new)
        keys_.push_back(key);
      weights.push_back({place->second, weight});
    }
    ++node;
  }
}

Eigen::MatrixXd Axis::combine(const Eigen::MatrixXd &numbers) const {
  Eigen::MatrixXd values = Eigen::MatrixXd::Zero(numbers.rows(), std::ssize(nodes_));
  for (Eigen::Index node = 0; node < values.cols(); ++node)
    for (const auto &[key, weight] : nodes_[node])
      values.col(node) += weight * numbers.col(key);
  return values;
}

} // namespace argil::study
