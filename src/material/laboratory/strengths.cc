#include "material/laboratory/strengths.h"

#include "input/text.h"
#include "material/angles.h"
#include "material/laboratory/strength_rows.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace argil::material {
namespace {

using namespace input;
using Column = std::optional<std::size_t>;

constexpr std::size_t max_tests = 2000;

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

/// Triaxial reports give Skempton's B, which is just under 1 in a saturated specimen.
bool may_be_skemptons(const CsvTable::Column &column, const std::vector<Measurement> &tests) {
  const double least = std::ranges::min(tests, {}, &Measurement::b).b;
  return column.name.starts_with('B') && least >= 0.9 && least < 1;
}

} // namespace

double q_per_radius(double b) {
  return 2 * std::sqrt(b * b - b + 1);
}

std::array<double, 3> Measurement::principal_stresses() const {
  const double radius = q / q_per_radius(b), centre = p - (2 * b - 1) * radius / 3;
  return {centre + radius, centre + (2 * b - 1) * radius, centre - radius};
}

double deviator_at_friction_angle(double p, double b, double friction_angle) {
  return q_per_radius(b) * p / (1 / std::sin(radians(friction_angle)) + (2 * b - 1) / 3);
}

Strengths read_strengths(const CsvTable &table, const StrengthFileOptions &options) {
  StrengthRows reader(table, options);
  Strengths strengths{{}, reader.has_pressure(), reader.columns().alpha.has_value()};
  double greatest_alpha = 0, greatest_ratio = 0;
  for (const std::size_t row : chosen_rows(table, options.soil)) {
    const Measurement &test = strengths.tests.emplace_back(reader.test(row));
    greatest_alpha = std::max(greatest_alpha, test.alpha);
    greatest_ratio = std::max(greatest_ratio, test.p > 0 ? test.q / test.p : 1);
  }
  strengths.warnings = reader.warnings;
  if (const Column b = reader.columns().b;
      b && may_be_skemptons(table.columns()[*b], strengths.tests))
    strengths.warnings.push_back(table.header_location().describe(
        "the column B is taken as b = (σ2 − σ3)/(σ1 − σ3). If it is Skempton's B, rename it."));
  if (greatest_alpha > 0 && greatest_alpha < 1.6)
    strengths.warnings.push_back(table.header_location().describe(
        "every α is below 1.6°. If they are in radians, head the column \"alpha (rad)\"."));
  if (reader.gives_only_angles() && greatest_ratio < 0.05)
    strengths.warnings.push_back(table.header_location().describe(
        "every φ is below 1.5°. If they are in radians, head the column \"phi (rad)\"."));
  return strengths;
}

} // namespace argil::material
