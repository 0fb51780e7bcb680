#include "study/sampling.h"

#include <boost/math/distributions/normal.hpp>

#include <algorithm>
#include <cmath>
#include <random>

namespace argil::study {
namespace {

/// The normal distribution of a variable or of its logarithm, and the probabilities of its limits.
struct Bell {
  explicit Bell(const Distribution &given) : normal(given.mean, given.deviation) {
    const bool logarithmic = given.kind == Distribution::Kind::lognormal;
    if (logarithmic) {
      const double variance = std::log1p(std::pow(given.deviation / given.mean, 2));
      normal = boost::math::normal(std::log(given.mean) - variance / 2, std::sqrt(variance));
    }
    low = cdf(normal, logarithmic ? std::log(std::max(given.minimum, 0.0)) : given.minimum);
    high = cdf(normal, logarithmic ? std::log(std::max(given.maximum, 0.0)) : given.maximum);
  }

  boost::math::normal normal;
  double low;
  double high;
};

} // namespace

double Distribution::share_kept() const {
  if (kind == Kind::uniform)
    return 1;
  const Bell bell(*this);
  return bell.high - bell.low;
}

double Distribution::quantile(double probability) const {
  if (kind == Kind::uniform)
    return std::lerp(minimum, maximum, probability);
  const Bell bell(*this);
  const double share = std::clamp(std::lerp(bell.low, bell.high, probability), 1e-16, 1 - 1e-16);
  const double value = boost::math::quantile(bell.normal, share);
  return std::clamp(kind == Kind::lognormal ? std::exp(value) : value, minimum, maximum);
}

std::vector<double> latin_hypercube(std::size_t count, unsigned seed, std::string_view name) {
  // The standard fixes the output of seed_seq and of the engine, but not that of std::shuffle or
  // of its distributions.
  std::vector<unsigned> words = {seed};
  for (const char letter : name)
    words.push_back(static_cast<unsigned char>(letter));
  std::seed_seq sequence(words.begin(), words.end());
  std::mt19937_64 engine(sequence);

  std::vector<double> probabilities(count);
  for (std::size_t part = 0; part < count; ++part) {
    const double within = (static_cast<double>(engine() >> 32U) + 0.5) / 0x1p32;
    probabilities[part] = (static_cast<double>(part) + within) / static_cast<double>(count);
    std::swap(probabilities[part], probabilities[engine() % (part + 1)]);
  }
  return probabilities;
}

} // namespace argil::study
