#include "material/strength/loading.h"

#include <boost/math/tools/toms748_solve.hpp>

namespace argil::material {

std::optional<double> root_below(double limit, const std::function<double(double)> &function) {
  const double high = limit * (1 - 1e-9);
  const double at_zero = function(0), at_limit = function(high);
  if (!(at_limit > 0) || !(high > 0))
    return std::nullopt;
  if (!(at_zero < 0))
    return 0;
  std::uintmax_t iterations = 100;
  const auto [left, right] =
      boost::math::tools::toms748_solve(std::cref(function), 0.0, high, at_zero, at_limit,
                                        boost::math::tools::eps_tolerance<double>(48), iterations);
  return (left + right) / 2;
}

} // namespace argil::material
