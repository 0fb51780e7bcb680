#include "input/unit_review.h"

#include "input/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

namespace argil::input {
namespace {

using Settings = std::vector<Setting>;

/// In kN/m3, from lightweight fill to ore. Soil in t/m3 lies below, and in pcf above.
constexpr double lightest_ground = 3, heaviest_ground = 50;
/// In kPa these would be rock, or ground a kilometre down. In pascals they are soft clay.
constexpr double huge_modulus = 1e6, huge_stress = 2e4;
/// In kPa these together would be a slurry. In MPa they are any clay.
constexpr double tiny_modulus = 1e3, tiny_stress = 10;
constexpr std::size_t max_listed_keys = 6;

struct BaseUnit {
  Quantity quantity;
  std::string_view name;
  std::string_view us_example;
  bool holds_force;
};

constexpr BaseUnit base_units[] = {{Quantity::length, "metres", "40 ft", false},
                                   {Quantity::velocity, "m/s", "0.01 ft/day", false},
                                   {Quantity::stress, "kPa", "600 psf", true},
                                   {Quantity::unit_weight, "kN/m3", "120 pcf", true},
                                   {Quantity::force_per_length, "kN/m", "5 kip/ft", true},
                                   {Quantity::force, "kN", "5 kip", true},
                                   {Quantity::moment, "kNm", "80 kip*ft", true},
                                   {Quantity::bending_stiffness, "kNm2", "9000 kip*ft2", true}};

const BaseUnit *base_unit(const Reading &reading) {
  const auto *const found = std::ranges::find(base_units, reading.quantity, &BaseUnit::quantity);
  return found == std::end(base_units) ? nullptr : found;
}

const Reading *find_force(const Setting &setting) {
  const auto found = std::ranges::find_if(
      setting.readings, [](const Reading &reading) { return base_unit(reading)->holds_force; });
  return found == setting.readings.end() ? nullptr : &*found;
}

std::optional<std::string> find_us_unit(const Settings &settings) {
  for (const Setting &setting : settings)
    for (const Reading &reading : setting.readings)
      if (!reading.unit.empty() && is_us_unit(reading.unit))
        return fmt::format("\"{}\" in {}", setting.key, reading.unit);
  return std::nullopt;
}

/// One warning for all the bare numbers of a quantity.
void warn_of_bare_numbers(const Settings &settings, const BaseUnit &base, std::string_view us_value,
                          std::vector<std::string> &warnings) {
  const auto is_bare = [&](const Reading &reading) {
    return reading.quantity == base.quantity && reading.unit.empty();
  };
  const Setting *first = nullptr;
  std::vector<std::string> keys;
  for (const Setting &setting : settings) {
    // Other defaults are right as they are, but a length stands for the scale of a mesh file.
    if ((setting.is_default && base.quantity != Quantity::length) ||
        std::ranges::none_of(setting.readings, is_bare))
      continue;
    first = first ? first : &setting;
    if (keys.size() < max_listed_keys && std::ranges::count(keys, setting.key) == 0)
      keys.push_back(setting.key);
  }
  if (first)
    warnings.push_back(fmt::format(
        "{}a number without a unit is taken in {}, although the file gives {}. Write the unit "
        "after each number, as in {}, or in the heading of a CSV column. Check: {}.",
        first->introduction, base.name, us_value, base.us_example, join(keys)));
}

/// A bare number, which may tell the units of the file.
struct Clue {
  double size;
  std::string_view key;
};

/// Those of the keys whose folded name passes the test, from the least to the greatest.
template <typename Test>
std::vector<Clue> clues(const Settings &settings, Quantity quantity, const Test &suits) {
  std::vector<Clue> found;
  for (const Setting &setting : settings)
    if (!setting.is_default && suits(fold(setting.key)))
      for (const Reading &reading : setting.readings)
        if (reading.quantity == quantity && reading.unit.empty())
          found.push_back({std::abs(reading.value), setting.key});
  std::ranges::stable_sort(found, {}, &Clue::size);
  return found;
}

/// A number that shows the bare numbers not to be in kN and m. Unit weights differ little, so they
/// decide where there are any.
std::optional<Clue> sign_of_other_units(const Settings &settings) {
  const auto weights = clues(settings, Quantity::unit_weight,
                             [](std::string_view key) { return key.ends_with("unit weight"); });
  if (!weights.empty()) {
    const auto is_odd = [](const Clue &weight) {
      return weight.size < lightest_ground || weight.size > heaviest_ground;
    };
    if (2 * std::ranges::count_if(weights, is_odd) <= std::ssize(weights))
      return std::nullopt;
    return *std::ranges::find_if(weights, is_odd);
  }
  const auto is_modulus = [](std::string_view key) { return key.find("modulus") != key.npos; };
  const auto stresses = clues(settings, Quantity::stress, std::not_fn(is_modulus));
  const auto moduli = clues(settings, Quantity::stress, [&](std::string_view key) {
    return is_modulus(key) && key != "bulk modulus";
  });
  const Clue typical_stress = stresses.empty() ? Clue{} : stresses[(stresses.size() - 1) / 2];
  if (!moduli.empty() && (moduli.front().size >= huge_modulus ||
                          (moduli.back().size < tiny_modulus && typical_stress.size < tiny_stress)))
    return moduli.front();
  return typical_stress.size >= huge_stress ? std::optional(typical_stress) : std::nullopt;
}

/// Zero is the same in all units.
void keep_telling_readings(Settings &settings) {
  for (Setting &setting : settings)
    std::erase_if(setting.readings,
                  [](const Reading &reading) { return reading.value == 0 || !base_unit(reading); });
}

} // namespace

bool seem_in_base_units(Settings settings) {
  keep_telling_readings(settings);
  return !sign_of_other_units(settings);
}

std::vector<std::string> review_units(Settings settings) {
  keep_telling_readings(settings);
  std::vector<std::string> warnings;
  const std::optional<std::string> us_value = find_us_unit(settings);
  if (us_value)
    for (const BaseUnit &base : base_units)
      warn_of_bare_numbers(settings, base, *us_value, warnings);

  const std::optional<Clue> clue = sign_of_other_units(settings);
  if (!clue)
    return warnings;
  const std::string doubt = fmt::format(
      "but {} = {:g} suggests that the file's bare numbers are not in kN, m and kPa. Give this key "
      "as a bare number in the file's own units, or give every number its unit.",
      clue->key, clue->size);
  for (const Setting &setting : settings) {
    const Reading *force = find_force(setting);
    if (force && (setting.is_default || (!force->unit.empty() && !us_value)))
      warnings.push_back(fmt::format("{}{} {:g}, in {}, {}", setting.introduction,
                                     setting.is_default ? "its default is" : "this is taken as",
                                     force->value, base_unit(*force)->name, doubt));
  }
  return warnings;
}

} // namespace argil::input
