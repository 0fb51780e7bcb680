#pragma once

#include "nonlocal/region.h"

/// The products of Legendre's polynomials in x and y that are orthonormal on the unit square,
/// by rising total degree.
namespace argil::nonlocal::polynomials {

constexpr unsigned degrees = 8;

/// How many there are below this total degree.
constexpr unsigned count_below(unsigned degree) {
  return degree * (degree + 1) / 2;
}
constexpr unsigned count = count_below(degrees);

/// Their factors at one place, along x and along y.
struct Factors {
  explicit Factors(const Point &place) {
    for (unsigned axis = 0; axis < 2; ++axis) {
      double before = 0;
      double value = 1;
      for (unsigned n = 0; n < degrees; ++n) {
        along[axis][n] = std::sqrt(2.0 * n + 1) * value;
        const double next = ((2 * n + 1) * (2 * place[axis] - 1) * value - n * before) / (n + 1);
        before = value;
        value = next;
      }
    }
  }

  /// Adds `amount` times each polynomial.
  void add_to(double amount, double *moments) const {
#pragma GCC unroll 8
    for (unsigned j = 0; j < degrees; ++j) {
      const double factor = amount * along[1][j];
#pragma GCC unroll 8
      for (unsigned i = 0; i < degrees - j; ++i)
        moments[count_below(i + j) + j] += factor * along[0][i];
    }
  }

  double evaluate(const double *coefficients) const {
    double total = 0;
#pragma GCC unroll 8
    for (unsigned j = 0; j < degrees; ++j) {
      double row = 0;
#pragma GCC unroll 8
      for (unsigned i = 0; i < degrees - j; ++i)
        row += coefficients[count_below(i + j) + j] * along[0][i];
      total += row * along[1][j];
    }
    return total;
  }

  std::array<std::array<double, degrees>, 2> along;
};

} // namespace argil::nonlocal::polynomials
