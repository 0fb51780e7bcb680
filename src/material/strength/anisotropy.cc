#include "material/strength/anisotropy.h"

#include "material/angles.h"
#include "material/keys.h"

#include <Eigen/QR>
#include <fmt/format.h>

#include <set>

namespace argil::material {
namespace {

using namespace input;

constexpr std::size_t max_coefficients = 8;
using keys::max_contrast;

const Key<std::vector<Pair>> ratios_key(
    keys::when("Strength"), "Strength ratios",
    table(Quantity::angle, from_to(0, 90), Quantity::ratio, positive), no_default,
    "Su(α)/Su(0) or c(α)/c(0), such as `45: 0.75, 90: 0.5`, for `anisotropic von mises` and "
    "`anisotropic drucker-prager`. α is the angle between σ1 and the normal of the bedding. More "
    "than two ratios are fitted by least squares.");
const Key<double> ratios_b(keys::when("Strength"), "Strength ratios b",
                           number(Quantity::ratio, from_to(0, 1)), "0.5",
                           "The b = (σ2 − σ3)/(σ1 − σ3) at which the ratios were measured.");
const Key<std::vector<double>> coefficients_key(
    keys::when("Strength"), "Anisotropy coefficients", numbers(Quantity::ratio), no_default,
    "e₁, e₂, ... of g(A) = exp(Σ eᵢ (1 + A)ⁱ), for `gao-zhao` or in place of the strength ratios. "
    "Without either key the strength is isotropic.");

Anisotropy trimmed(std::vector<double> coefficients) {
  while (!coefficients.empty() && coefficients.back() == 0)
    coefficients.pop_back();
  return {std::move(coefficients)};
}

template <typename T>
void refuse_extremes(const Section &section, const Key<T> &key, const Anisotropy &g) {
  for (int step = -50; step <= 50; ++step)
    if (const double value = g(step / 50.0); !(value < max_contrast && value > 1 / max_contrast))
      section.fail(key, fmt::format("this gives g = {:.3g} at A = {}, outside the limits of {} and "
                                    "{}. Check the values: they are ratios, not per cent.",
                                    value, step / 50.0, 1 / max_contrast, max_contrast));
}

} // namespace

double Anisotropy::least() const {
  double value = 1;
  for (int step = -1000; step <= 1000; ++step)
    value = std::min(value, (*this)(step / 1000.0));
  return value;
}

double anisotropic_variable(double alpha, double b) {
  const double cosine = std::cos(alpha);
  return (b + 1 - 3 * cosine * cosine) / (2 * std::sqrt(b * b - b + 1));
}

Anisotropy fit_strength_ratios(const std::vector<Pair> &ratios, double b) {
  // The exponent is x (x − x₀) times a polynomial in x = 1 + A, which keeps g = 1 at α = 0.
  // At b = 0, x₀ is zero and that condition is empty.
  const double root = 1 + anisotropic_variable(0, b);
  const bool has_root = b > 0;
  std::vector<Pair> rows = ratios;
  std::erase_if(rows, [](const Pair &row) { return row[0] == 0; });
  const auto count = static_cast<Eigen::Index>(rows.size());
  const Eigen::Index terms = std::min<Eigen::Index>(count, has_root ? 2 : 3);
  if (terms == 0)
    return {};
  Eigen::MatrixXd matrix(count, terms);
  Eigen::VectorXd logarithms(count);
  for (Eigen::Index row = 0; row < count; ++row) {
    const double x = 1 + anisotropic_variable(radians(rows[row][0]), b);
    for (Eigen::Index term = 0; term < terms; ++term)
      matrix(row, term) = std::pow(x, term + 1) * (has_root ? x - root : 1);
    logarithms[row] = std::log(rows[row][1]);
  }
  const Eigen::VectorXd factor = matrix.householderQr().solve(logarithms);
  std::vector<double> coefficients(terms + 1);
  for (Eigen::Index term = 0; term < terms; ++term) {
    coefficients[term] += (has_root ? -root : 1) * factor[term];
    coefficients[term + 1] += has_root ? factor[term] : 0;
  }
  return trimmed(std::move(coefficients));
}

Anisotropy read_coefficients(Section &section) {
  Anisotropy g = trimmed(section.find(coefficients_key).value_or(std::vector<double>()));
  if (g.coefficients.size() > max_coefficients)
    section.fail(coefficients_key, fmt::format("give at most {} values.", max_coefficients));
  refuse_extremes(section, coefficients_key, g);
  return g;
}

Anisotropy read_anisotropy(Section &section) {
  if (!section.has(ratios_key))
    return read_coefficients(section);
  if (section.has(coefficients_key))
    section.fail(coefficients_key, "\"Strength ratios\" is set too. Delete one of the two.");
  const std::vector<Pair> ratios = section.get(ratios_key);
  std::set<double> angles;
  for (const auto &[alpha, ratio] : ratios) {
    if (!angles.insert(alpha).second)
      section.fail(ratios_key, fmt::format("the angle {} is repeated. Give it one ratio.", alpha));
    if (alpha == 0 && ratio != 1)
      section.fail(ratios_key, "the ratio at 0 is 1 by definition. Divide each strength by the "
                               "strength at 0.");
  }
  const double b = section.get(ratios_b);
  Anisotropy g = fit_strength_ratios(ratios, b);
  refuse_extremes(section, ratios_key, g);
  for (const auto &[alpha, ratio] : ratios)
    if (const double fit = g(anisotropic_variable(radians(alpha), b));
        std::abs(fit / ratio - 1) > 0.05)
      section.warn(ratios_key, fmt::format("the fitted curve gives {:.3f} at {}°, not {}. Check "
                                           "the ratios, or give fewer.",
                                           fit, alpha, ratio));
  return g;
}

} // namespace argil::material
