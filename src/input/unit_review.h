#pragma once

#include "input/number.h"

namespace argil::input {

/// The numbers of one key that has been read.
struct Setting {
  /// The title of its section.
  std::string section;
  std::string key;
  /// How a message about it begins: its file, line, key and value.
  std::string introduction;
  bool is_default;
  Readings readings = {};
};

/// Each sentence names a key and its remedy.
struct UnitReview {
  /// Where the units plainly disagree.
  std::vector<std::string> faults;
  /// Where they may: without weights, rock in kPa has the same numbers as clay in pascals.
  std::vector<std::string> doubts;
};

/// Bare numbers may be in any consistent units, but defaults and numbers with a unit are always in
/// kN and m. `are_stated` says that the file names the units of its bare numbers.
UnitReview review_units(std::vector<Setting> settings, bool are_stated);

/// False if some bare number is far from any size that it would have in kN and m.
bool seem_in_base_units(std::vector<Setting> settings);

} // namespace argil::input
