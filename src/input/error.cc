#include "input/error.h"

#include <fmt/format.h>

namespace argil::input {

std::string Location::describe(std::string_view message) const {
  if (file.empty())
    return std::string(message);
  return line == 0 ? fmt::format("{}: {}", file, message)
                   : fmt::format("{}:{}: {}", file, line, message);
}

} // namespace argil::input
