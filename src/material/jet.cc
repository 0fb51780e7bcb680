#include "material/jet.h"

#include <Eigen/Core>

#include <algorithm>

namespace argil::material {
namespace {

using Gradient = Eigen::Matrix<double, 1, Jet::variables>;
using Hessian = Eigen::Matrix<double, Jet::stresses, Jet::variables, Eigen::RowMajor>;

auto first(const Jet &x) {
  return Eigen::Map<const Gradient>(x.gradient.data());
}
auto second(const Jet &x) {
  return Eigen::Map<const Hessian>(x.hessian.data());
}
auto outer(const Jet &a, const Jet &b) {
  return Eigen::Map<const Eigen::Vector4d>(a.gradient.data()).lazyProduct(first(b));
}

template <typename First, typename Second>
Jet assemble(double value, const First &gradient, const Second &hessian) {
  Jet result(value);
  Eigen::Map<Gradient>(result.gradient.data()) = gradient;
  Eigen::Map<Hessian>(result.hessian.data()) = hessian;
  return result;
}

} // namespace

Jet Jet::chain(double function, double slope, double curvature) const {
  return assemble(function, slope * first(*this),
                  slope * second(*this) + curvature * outer(*this, *this));
}

Jet operator+(const Jet &a, const Jet &b) {
  return assemble(a.value + b.value, first(a) + first(b), second(a) + second(b));
}

Jet operator-(const Jet &a, const Jet &b) {
  return assemble(a.value - b.value, first(a) - first(b), second(a) - second(b));
}

Jet operator*(const Jet &a, const Jet &b) {
  return assemble(a.value * b.value, a.value * first(b) + b.value * first(a),
                  a.value * second(b) + b.value * second(a) + outer(a, b) + outer(b, a));
}

Jet operator*(const Jet &a, double b) {
  return assemble(a.value * b, b * first(a), b * second(a));
}

Jet acos(const Jet &x) {
  const double slope = -1 / sqrt(1 - x.value * x.value);
  return x.chain(acos(x.value), slope, x.value * slope * slope * slope);
}

Jet atan(const Jet &x) {
  const double slope = 1 / (1 + x.value * x.value);
  return x.chain(atan(x.value), slope, -2 * x.value * slope * slope);
}

Jet cos(const Jet &x) {
  return x.chain(cos(x.value), -sin(x.value), -cos(x.value));
}

Jet exp(const Jet &x) {
  const double value = exp(x.value);
  return x.chain(value, value, value);
}

Jet log(const Jet &x) {
  return x.chain(log(x.value), 1 / x.value, -1 / (x.value * x.value));
}

Jet pow(const Jet &x, double exponent) {
  const double value = pow(x.value, exponent);
  const double slope = exponent * value / x.value;
  return x.chain(value, slope, (exponent - 1) * slope / x.value);
}

Jet sin(const Jet &x) {
  return x.chain(sin(x.value), cos(x.value), -sin(x.value));
}

Jet sqrt(const Jet &x) {
  const double root = sqrt(x.value);
  return x.chain(root, 0.5 / root, -0.25 / (root * x.value));
}

double third_cosine(double x) {
  return cos(acos(std::clamp(x, -1.0, 1.0)) / 3);
}

Jet third_cosine(const Jet &x) {
  // From 4y³ − 3y = x, which is regular at x = 1 where acos is not.
  const double root = third_cosine(x.value);
  const double slope = 1 / (12 * root * root - 3);
  return x.chain(root, slope, -24 * root * slope * slope * slope);
}

} // namespace argil::material
