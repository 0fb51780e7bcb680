#include "material/laboratory/strengths.h"

#include "input/text.h"
#include "material/angles.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace argil::material {
namespace {

using namespace input;
using Column = std::optional<std::size_t>;

constexpr std::size_t max_tests = 2000;

const std::vector<std::string> p_names = {"p",  "p'",          "p′",
                                          "p’", "mean stress", "mean effective stress"};
const std::vector<std::string> b_names = {"b", "b value", "b-value"};
const std::vector<std::string> alpha_names = {"alpha", "α", "Α", "delta", "δ", "Δ"};
const std::vector<std::string> q_names = {"q", "qf", "q f", "deviator", "deviator stress"};
const std::vector<std::string> su_names = {
    "Su", "s u", "cu", "c u", "undrained strength", "undrained shear strength"};
const std::vector<std::string> phi_names = {"phi", "phi'", "phi′", "phi’",          "φ", "φ'", "φ′",
                                            "φ’",  "ϕ",    "Φ",    "friction angle"};

/// q over the radius of the greatest Mohr's circle.
double q_per_radius(double b) {
  return 2 * std::sqrt(b * b - b + 1);
}

std::vector<std::size_t> chosen_rows(const CsvTable &table,
                                     const std::optional<std::string> &soil) {
  const Column names =
      soil ? table.column({"soil", "material"}) : table.find_column({"soil", "material"});
  std::vector<std::size_t> rows;
  std::vector<std::string> soils;
  // A name may stand only on the first row of its block.
  std::string name;
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    if (names && !table.text(row, *names).empty())
      name = table.text(row, *names);
    if (soils.size() < 20 && std::ranges::none_of(soils, [&](const auto &known) {
          return same_name(known, excerpt(name));
        }))
      soils.push_back(excerpt(name));
    if (!soil || same_name(name, *soil))
      rows.push_back(row);
  }
  if (table.row_count() == 0)
    throw InputError(table.header_location(), "there is no test. Add a row for each.");
  if (soil ? rows.empty() : soils.size() > 1)
    throw InputError(table.header_location(),
                     fmt::format("this file holds the soils {}. Name one of them with \"set Soil = "
                                 "...\" in the section Calibration.",
                                 join(soils)));
  if (rows.size() > max_tests)
    throw InputError(
        table.location(rows[max_tests]),
        fmt::format("this passes the limit of {} tests. Give only each test's peak.", max_tests));
  return rows;
}

class Reader {
public:
  Reader(const CsvTable &table, const StrengthFileOptions &options)
      : table_(table), options_(options), p_(table.find_column(p_names)),
        b_(table.find_column(b_names)), q_(table.find_column(q_names)),
        su_(table.find_column(su_names)), phi_(table.find_column(phi_names)),
        alpha_(table.column(alpha_names)) {
    if (!q_ && !su_ && !phi_)
      table.column({"q", "Su", "phi"});
    if (!b_ && !options.b)
      refuse_missing("b", "b");
    if (!has_pressure() && phi_ && !q_ && !su_)
      refuse_missing("p", "Mean stress");
  }

  bool has_pressure() const { return p_ || options_.p; }
  bool gives_only_angles() const { return !q_ && !su_; }

  Measurement test(std::size_t row) const {
    Measurement test{p_ ? table_.number(row, *p_, Quantity::stress) : options_.p.value_or(0),
                     b_ ? table_.number(row, *b_, Quantity::ratio) : options_.b.value_or(0),
                     table_.number(row, alpha_, Quantity::angle), 0, table_.location(row).line};
    if (p_ && test.p < 0)
      table_.fail(row, *p_, "compression is positive. Change the sign.");
    if (b_ && (test.b < 0 || test.b > 1))
      table_.fail(row, *b_, "b = (σ2 − σ3)/(σ1 − σ3) lies from 0 to 1. Check the value.");
    if (std::abs(test.alpha) > 180)
      table_.fail(row, alpha_,
                  "give the angle between σ1 and the normal of the bedding, from 0 to 90.");
    test.alpha = std::abs(std::remainder(test.alpha, 180));
    test.q = deviator(row, test);
    return test;
  }

private:
  [[noreturn]] void refuse_missing(std::string_view column, std::string_view key) const {
    throw InputError(table_.header_location(),
                     fmt::format("no column is named \"{}\". Add one, or give one value for all "
                                 "tests with \"set {} = ...\" in the section Calibration.",
                                 column, key));
  }

  double deviator(std::size_t row, const Measurement &test) const {
    const auto given = [&](const Column &column) {
      return column && !table_.text(row, *column).empty();
    };
    const auto strength = [&](std::size_t column) {
      const double value = table_.number(row, column, Quantity::stress);
      if (value <= 0)
        table_.fail(row, column, "a strength is above 0, also in extension. Give its size.");
      return value;
    };
    if (given(q_))
      return strength(*q_);
    if (given(su_))
      return strength(*su_) * q_per_radius(test.b);
    if (!given(phi_))
      throw InputError(table_.location(row),
                       "this test has no strength. Give q, Su or φ, or delete the row.");
    const double angle = table_.number(row, *phi_, Quantity::angle);
    if (angle <= 0 || angle >= 90 || test.p == 0)
      table_.fail(
          row, *phi_,
          "a friction angle lies between 0 and 90, and needs a mean stress above 0. Check both.");
    return deviator_at_friction_angle(test.p, test.b, angle);
  }

  const CsvTable &table_;
  const StrengthFileOptions &options_;
  Column p_, b_, q_, su_, phi_;
  std::size_t alpha_;
};

} // namespace

std::array<double, 3> Measurement::principal_stresses() const {
  const double radius = q / q_per_radius(b), centre = p - (2 * b - 1) * radius / 3;
  return {centre + radius, centre + (2 * b - 1) * radius, centre - radius};
}

double deviator_at_friction_angle(double p, double b, double friction_angle) {
  return q_per_radius(b) * p / (1 / std::sin(radians(friction_angle)) + (2 * b - 1) / 3);
}

Strengths read_strengths(const CsvTable &table, const StrengthFileOptions &options) {
  const Reader reader(table, options);
  Strengths strengths{{}, reader.has_pressure()};
  double greatest_alpha = 0, greatest_ratio = 0;
  for (const std::size_t row : chosen_rows(table, options.soil)) {
    const Measurement &test = strengths.tests.emplace_back(reader.test(row));
    greatest_alpha = std::max(greatest_alpha, test.alpha);
    greatest_ratio = std::max(greatest_ratio, test.p > 0 ? test.q / test.p : 1);
  }
  if (greatest_alpha > 0 && greatest_alpha < 1.6)
    strengths.warnings.push_back(table.header_location().describe(
        "every α is below 1.6°. If they are in radians, head the column \"alpha (rad)\"."));
  if (reader.gives_only_angles() && greatest_ratio < 0.05)
    strengths.warnings.push_back(table.header_location().describe(
        "every φ is below 1.5°. If they are in radians, head the column \"phi (rad)\"."));
  return strengths;
}

} // namespace argil::material
