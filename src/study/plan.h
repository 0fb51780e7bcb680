#pragma once

#include "study/variables.h"

namespace argil::study {

/// A study, as its input gives it. Reading it needs no MPI.
struct Plan {
  explicit Plan(input::Section root);

  /// The input of one case. Throws InputError where a formula has no value.
  input::Section input_of(std::size_t index, std::optional<double> sought) const;
  /// Changes with anything that the results depend on, the contents of data files included.
  std::string fingerprint() const;

  /// The input without its section "Study".
  input::Section base;
  Variables variables;
  std::size_t size;
  int ranks_per_case;
  bool skips_invalid;
  /// For each case, whether it gets a folder of results.
  std::vector<bool> keeps_fields;
  /// A column of study.csv. Empty if the user names none.
  std::string result;
  std::optional<double> failure_below;
  /// The whole input, fit to run from any folder.
  std::string parameters;
  std::vector<std::string> warnings;
};

} // namespace argil::study
