#include "material/plane/shadow.h"

#include "material/angles.h"

#include <boost/math/tools/minima.hpp>

namespace argil::material {

Shadow cast_shadow(const Criterion &criterion, const Loading<double> &at, bool intermediate) {
  using std::numbers::inv_sqrt3;
  // σzz − P = q sinω and √3 |t| = q cosω, so p = P + q sinω / 3.
  const auto circle = [&](double omega) {
    Loading<double> ray = at;
    const double cosine = std::cos(omega) * inv_sqrt3, rise = at.friction * std::sin(omega) / 3;
    ray.u *= cosine;
    ray.v *= cosine;
    ray.w = std::sin(omega);
    const auto excess = [&](double q) {
      ray.confinement = at.confinement + rise * q;
      return ray.confinement > 0 ? q - criterion.radius(ray) : q;
    };
    // A secant is exact on a cone. A ray that never leaves the surface is cut short.
    const double first = -excess(0), most = 1e3 * first;
    const double slope = (excess(first / 2) + first) / (first / 2);
    double limit = slope > 1e-3 ? first / slope : most;
    double beyond = excess(limit);
    if (std::abs(beyond) < 1e-11 * limit)
      return cosine * limit;
    while (beyond < 0 && limit < most)
      beyond = excess(limit *= 1.5);
    return cosine * root_below(limit * (1 + 1e-6), std::ref(excess)).value_or(limit);
  };
  const auto [omega, least] =
      boost::math::tools::brent_find_minima([&](double angle) { return -circle(angle); },
                                            radians(intermediate ? -30 : -85), radians(85), 20);
  return {-least, std::tan(omega) / inv_sqrt3};
}

} // namespace argil::material
