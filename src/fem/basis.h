#pragma once

#include <array>
#include <span>
#include <vector>

namespace argil::fem {

constexpr unsigned max_degree = 6;

/// Gauss's rule on [0, 1].
struct GaussRule {
  explicit GaussRule(unsigned count);

  std::vector<double> points;
  std::vector<double> weights;
};

/// The Lagrange polynomials of some nodes, at one place along a line.
struct LineBasis {
  LineBasis(std::span<const double> nodes, double place);

  std::array<double, max_degree + 1> values;
  std::array<double, max_degree + 1> slopes;
};

} // namespace argil::fem
