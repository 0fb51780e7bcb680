#pragma once

#include "input/number.h"

namespace argil::input {

/// The numbers of one key that has been read.
struct Setting {
  std::string key;
  /// How a message about it begins: its file, line, key and value.
  std::string introduction;
  bool is_default;
  Readings readings = {};
};

/// Bare numbers may be in any consistent units, but defaults and numbers with a unit are always in
/// kN and m. Gives a warning wherever the two do not seem to agree.
std::vector<std::string> review_units(std::vector<Setting> settings);

/// False if some bare number is far from any size that it would have in kN and m.
bool seem_in_base_units(std::vector<Setting> settings);

} // namespace argil::input
