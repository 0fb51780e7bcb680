#pragma once

#include <gmock/gmock.h>

#include <string>

namespace argil::test {

/// The message of the fault that the action throws, or a note that it threw none.
template <typename Fault, typename Action>
std::string message_of(const Action &action) {
  try {
    action();
  } catch (const Fault &fault) {
    return fault.what();
  }
  return "(nothing was refused)";
}

template <typename... Parts>
auto says(const Parts &...parts) {
  return testing::AllOf(testing::HasSubstr(parts)...);
}

} // namespace argil::test
