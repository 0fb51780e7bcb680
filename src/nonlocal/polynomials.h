#pragma once

#include "fem/lanes.h"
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

/// A number for each product: a row for each degree in y, and a lane for each in x. Those of too
/// high a total degree are only there to fill the lanes.
using Table = std::array<fem::Lanes, degrees>;
static_assert(degrees == fem::Lanes::size);

inline Table to_table(const double *terms) {
  Table table;
  table.fill(0);
  for (unsigned j = 0; j < degrees; ++j)
    for (unsigned i = 0; i < degrees - j; ++i)
      table[j][i] = terms[count_below(i + j) + j];
  return table;
}

inline void to_terms(const Table &table, double *terms) {
  for (unsigned j = 0; j < degrees; ++j)
    for (unsigned i = 0; i < degrees - j; ++i)
      terms[count_below(i + j) + j] = table[j][i];
}

/// Their factors at one place, along x and along y. Many are kept in single precision, since
/// reading them from memory is most of the cost of using them.
template <typename Number>
struct alignas(64) Factors {
  explicit Factors(const Point &place) {
    for (unsigned axis = 0; axis < 2; ++axis) {
      double before = 0;
      double value = 1;
      for (unsigned n = 0; n < degrees; ++n) {
        along[axis][n] = static_cast<Number>(std::sqrt(2.0 * n + 1) * value);
        const double next = ((2 * n + 1) * (2 * place[axis] - 1) * value - n * before) / (n + 1);
        before = value;
        value = next;
      }
    }
  }

  /// Adds `amount` times each polynomial.
  void add_to(double amount, Table &moments) const {
    const fem::Lanes row = amount * along_x();
    for (unsigned j = 0; j < degrees; ++j)
      moments[j] += along[1][j] * row;
  }

  double evaluate(const Table &coefficients) const {
    fem::Lanes row{};
    for (unsigned j = 0; j < degrees; ++j)
      row += along[1][j] * coefficients[j];
    return (row * along_x()).sum();
  }

  fem::Lanes along_x() const {
    return fem::Lanes::of([&](unsigned n) { return double{along[0][n]}; });
  }

  std::array<std::array<Number, degrees>, 2> along;
};

} // namespace argil::nonlocal::polynomials
