#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace argil::input {

/// What a number measures. Units convert to kN, m, s and degrees.
enum class Quantity {
  ratio,
  length,
  stress,
  unit_weight,
  angle,
  time,
  velocity,
  force_per_length,
  force,
  moment,
  bending_stiffness
};

/// "stress (kPa)".
std::string describe(Quantity quantity);

/// The factor from a unit to the base unit. Throws ValueError if it is unknown or of another kind.
double unit_factor(std::string_view unit, Quantity quantity);

bool is_unit(std::string_view text);

/// Feet, pounds and their kin.
bool is_us_unit(std::string_view text);

/// In any list: of numbers, points, pairs or names.
constexpr std::size_t max_items = 100'000;

/// One number as it was typed.
struct Reading {
  Quantity quantity;
  /// In base units.
  double value;
  /// Empty for a bare number.
  std::string unit;
};

using Readings = std::vector<Reading>;

/// A finite number with an optional unit, as people type it: "4.5 MPa", "0,75", "−3".
/// These functions throw ValueError, also where a comma could mean two things. They add each
/// number to `readings`, if that is given.
double parse_number(std::string_view text, Quantity quantity, Readings *readings = nullptr);

/// "1, 2.5, 3" or "1; 2,5; 3".
std::vector<double> parse_list(std::string_view text, Quantity quantity,
                               Readings *readings = nullptr);

using Pair = std::array<double, 2>;

/// "0, 0; 10, 0; 10, 5": lengths.
std::vector<Pair> parse_points(std::string_view text, Readings *readings = nullptr);

/// "45: 0.75, 90: 0.5".
std::vector<Pair> parse_table(std::string_view text, Quantity argument, Quantity value,
                              Readings *readings = nullptr);

} // namespace argil::input
