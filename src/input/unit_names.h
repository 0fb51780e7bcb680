#pragma once

#include "input/section.h"

namespace argil::input {

/// What a file's bare numbers are in. Empty names stand for units that cannot be known.
struct UnitNames {
  std::string length = "m";
  std::string force = "kN";
  std::string time = "s";
  /// Whether the section "Units" says so, and not just the size of the numbers.
  bool are_stated = false;
};

/// For an input that has been read whole. Refuses named units beside numbers that carry their own.
UnitNames read_unit_names(Section &root);

/// For an input that has been read whole. Refuses units that plainly disagree, and gives a sentence
/// on each key whose units are in doubt.
std::vector<std::string> check_units(Section &root);

/// The length of the file's unit in metres.
double read_length_unit(Section &root);

} // namespace argil::input
