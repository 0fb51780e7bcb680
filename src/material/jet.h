#pragma once

#include <array>
#include <cmath>

namespace argil::material {

/// A number with its derivatives by the four stresses and by two strength parameters, and those of
/// its stress gradient. A general nested type would carry nearly twice as many entries, and every
/// plug-in would need its library.
struct Jet {
  static constexpr int stresses = 4;
  static constexpr int variables = 6;

  double value = 0;
  std::array<double, variables> gradient = {};
  /// Row by row: a row for each stress, a column for each variable.
  std::array<double, stresses *variables> hessian = {};

  Jet(double constant = 0) : value(constant) {}

  static Jet variable(int index, double value, double scale = 1) {
    Jet jet(value * scale);
    jet.gradient[index] = scale;
    return jet;
  }

  /// f of this number, from f, f′ and f″ at its value.
  Jet chain(double function, double slope, double curvature) const;
};

Jet operator+(const Jet &a, const Jet &b);
Jet operator-(const Jet &a, const Jet &b);
Jet operator*(const Jet &a, const Jet &b);
Jet operator*(const Jet &a, double b);

inline Jet operator*(double a, const Jet &b) {
  return b * a;
}
inline Jet operator-(const Jet &a) {
  return a * -1.0;
}
inline Jet operator+(Jet a, double b) {
  a.value += b;
  return a;
}
inline Jet operator+(double a, const Jet &b) {
  return b + a;
}
inline Jet operator-(const Jet &a, double b) {
  return a + -b;
}
inline Jet operator-(double a, const Jet &b) {
  return -b + a;
}
inline Jet operator/(const Jet &a, double b) {
  return a * (1 / b);
}
inline Jet operator/(double a, const Jet &b) {
  const double inverse = 1 / b.value;
  return b.chain(a * inverse, -a * inverse * inverse, 2 * a * inverse * inverse * inverse);
}
inline Jet operator/(const Jet &a, const Jet &b) {
  return a * (1.0 / b);
}

// So that one formula serves double and Jet.
using std::acos, std::atan, std::cos, std::exp, std::log, std::pow, std::sin, std::sqrt;

Jet acos(const Jet &x);
Jet atan(const Jet &x);
Jet cos(const Jet &x);
Jet exp(const Jet &x);
Jet log(const Jet &x);
Jet pow(const Jet &x, double exponent);
Jet sin(const Jet &x);
Jet sqrt(const Jet &x);

/// cos(⅓ acos x), the root of the cubic behind most shapes of a deviatoric section.
double third_cosine(double x);
Jet third_cosine(const Jet &x);

inline double value_of(double x) {
  return x;
}
inline double value_of(const Jet &x) {
  return x.value;
}

} // namespace argil::material
