#include "study/random/marginal.h"

#include <boost/math/special_functions/beta.hpp>

#include <algorithm>

namespace argil::study {
namespace {

constexpr double least_ratio = 1e-3;
constexpr double greatest_score = 6;
constexpr int table_steps = 384;
constexpr double score_step = 2 * greatest_score / table_steps;

} // namespace

Marginal::Marginal(Kind kind, double variation, double minimum, double maximum)
    : kind_(kind), deviation_(kind == Kind::lognormal ? std::sqrt(std::log1p(variation * variation))
                                                      : variation) {
  if (kind != Kind::bounded)
    return;
  using Quick = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  const double mean = (1 - minimum) / (maximum - minimum);
  const double concentration = std::pow(greatest_variation(minimum, maximum) / variation, 2) - 1;
  for (int step = 0; step <= table_steps; ++step) {
    const double probability = std::erfc((greatest_score - step * score_step) / std::sqrt(2.0)) / 2;
    table_.push_back(
        std::lerp(minimum, maximum,
                  boost::math::ibeta_inv(mean * concentration, (1 - mean) * concentration,
                                         probability, Quick())));
  }
}

double Marginal::greatest_variation(double minimum, double maximum) {
  return std::sqrt((1 - minimum) * (maximum - 1));
}

double Marginal::ratio(double score) const {
  if (kind_ == Kind::lognormal)
    return std::exp(deviation_ * (score - deviation_ / 2));
  if (kind_ == Kind::normal)
    return std::max(1 + deviation_ * score, least_ratio);
  const double place = std::clamp((score + greatest_score) / score_step, 0.0, table_steps - 1e-9);
  const auto below = static_cast<std::size_t>(place);
  return std::max(std::lerp(table_[below], table_[below + 1], place - std::floor(place)),
                  least_ratio);
}

std::optional<double> Marginal::score(double ratio) const {
  if (!(ratio > 0) || !std::isfinite(ratio))
    return std::nullopt;
  if (kind_ == Kind::lognormal)
    return std::log(ratio) / deviation_ + deviation_ / 2;
  if (kind_ == Kind::normal)
    return (ratio - 1) / deviation_;
  const auto above = std::ranges::upper_bound(table_, ratio);
  if (above == table_.begin() || above == table_.end())
    return std::nullopt;
  const double place =
      static_cast<double>(above - table_.begin()) - (*above - ratio) / (*above - above[-1]);
  return place * score_step - greatest_score;
}

} // namespace argil::study
