#pragma once

#include <functional>

/// Lets a host program, such as Python, stop a long run.
namespace argil::interruption {

/// It is no std::exception, so that nothing takes it for a fault of the run and goes on.
struct Interrupted {};

/// The test must be quick. Only a process that runs alone may set one, since the other ranks would
/// not know of the stop.
void watch(std::function<bool()> is_wanted);

/// Throws Interrupted if the host wants it. Not to be called from within a C library's callback.
void check();

} // namespace argil::interruption
