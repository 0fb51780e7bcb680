#pragma once

#include "input/format.h"

namespace argil::input {

/// Where a key may stand.
struct Scope {
  /// The path of its section, with a star for a name: "Geometry/Region *". Empty at the top.
  std::string_view section;
  /// When it applies, for the reference: "Type = slope". Empty for always.
  std::string_view condition = {};
};

/// In place of a default: the key must be given.
constexpr std::string_view required = "(required)";
/// In place of a default: the help text says what happens without the key.
constexpr std::string_view no_default = "(none)";

/// What the reference and the search for unknown keys know of a key.
struct KeyDescription {
  Scope scope;
  std::string_view name;
  std::string_view default_value;
  std::string_view help;
  std::function<std::string()> describe_format;
};

/// Every key of the program and of its plug-ins.
std::vector<KeyDescription> &catalogue();

/// The catalogue as a Markdown page.
std::string reference();

/// Declare each key as a constant beside the code that reads it: that enters it in the catalogue.
template <typename T>
struct Key {
  Key(Scope scope, std::string_view name, Format<T> format, std::string_view default_value,
      std::string_view help)
      : name(name), default_value(default_value), format(std::move(format)) {
    catalogue().push_back({scope, name, default_value, help, this->format.describe});
  }

  std::string_view name;
  std::string_view default_value;
  Format<T> format;
};

} // namespace argil::input
