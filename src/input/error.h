#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

namespace argil::input {

/// A place in the user's input. Line 0 stands for the whole file, or for the command line.
struct Location {
  std::string file;
  unsigned line = 0;

  /// "file:line: message".
  std::string describe(std::string_view message) const;
};

/// A fault that the user can mend: exit code 2. The message gives the value and the remedy.
class InputError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
  InputError(const Location &where, std::string_view message)
      : std::runtime_error(where.describe(message)) {}
};

/// Text that cannot be read as the wanted value. The catcher knows where it stood.
class ValueError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

} // namespace argil::input
