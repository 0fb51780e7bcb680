#pragma once

#include "input/error.h"
#include "input/format.h"

namespace argil::study {

/// A number whose kind is known only from the unit that was typed with it.
struct Amount {
  /// In base units.
  double number;
  input::Quantity quantity;

  /// The base unit. Empty for a bare number.
  std::string_view unit() const;
  /// With the unit, so that the key which takes it can refuse one of the wrong kind.
  std::string text(int digits = 12) const;
};

/// Nothing if the text is not one number.
std::optional<Amount> amount_in(std::string_view text);
input::Format<Amount> amount();
/// Text that keeps its spaces, since it may hold paths.
input::Format<std::string> verbatim();

/// What a variable is in one case.
struct Value {
  Value() = default;
  Value(std::string text, input::Location location);

  /// As the key gets it. Empty where there is no value.
  std::string text;
  std::optional<Amount> amount;
  input::Location location;
};

/// Whether the key at the end of this path takes a file.
bool takes_path(std::string_view key_path);
/// Whether one value of that key may hold commas.
bool takes_list(std::string_view key_path);

} // namespace argil::study
