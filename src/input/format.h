#pragma once

#include "input/number.h"

#include <filesystem>
#include <functional>
#include <limits>

namespace argil::input {

/// Lists the numbers of a value that has been parsed, so that their units can be compared.
using NumberLister =
    std::function<void(std::string_view text, const std::filesystem::path &folder, Readings &)>;

/// How the value of a key is read, written back and described in the reference.
template <typename T>
struct Format {
  std::function<std::string()> describe;
  /// Throws ValueError. `folder` is that of the file in which the value stands.
  std::function<T(std::string_view text, const std::filesystem::path &folder)> parse;
  std::function<std::string(const T &)> print;
  /// Empty for a value without units.
  NumberLister list_numbers = {};
};

struct Range {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
  bool excludes_low = false;
  bool excludes_high = false;
};

constexpr Range any_value{};
constexpr Range non_negative{.low = 0};
constexpr Range positive{.low = 0, .excludes_low = true};
constexpr Range from_to(double low, double high) {
  return {low, high, false, false};
}
constexpr Range from_below(double low, double high) {
  return {low, high, false, true};
}
constexpr Range above_to(double low, double high) {
  return {low, high, true, false};
}
constexpr Range above_below(double low, double high) {
  return {low, high, true, true};
}

Format<double> number(Quantity quantity, Range range = any_value);
Format<std::vector<double>> numbers(Quantity quantity, Range range = any_value);
Format<int> integer(int low, int high);
Format<std::vector<int>> integers(std::size_t count, int low, int high);
Format<bool> boolean();
Format<std::string> text();
/// Names with commas between them.
Format<std::vector<std::string>> names();
/// Gives the choice as it is spelled here, whatever the user's letter case.
Format<std::string> choice(std::vector<std::string> choices);
/// For choices that come from a registry, which fills after the key is declared.
Format<std::string> choice_from(std::function<std::vector<std::string>()> choices);
/// Gives an absolute path.
Format<std::filesystem::path> path();
/// The same, for a CSV file of coordinates.
Format<std::filesystem::path> points_file();
Format<Pair> point();
Format<std::vector<Pair>> points(std::size_t at_least);
/// "45: 0.75, 90: 0.5".
Format<std::vector<Pair>> table(Quantity argument, Range argument_range, Quantity value,
                                Range value_range);

} // namespace argil::input
