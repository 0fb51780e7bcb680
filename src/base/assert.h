#pragma once

namespace argil {

/// Whether this is a checked build. One file sets it, so that switching rebuilds nothing else.
extern const bool checks_preconditions;

/// Throws std::logic_error.
[[noreturn]] void fail_precondition(const char *condition, const char *file, int line);

} // namespace argil

/// States what a caller must ensure. The condition must not communicate.
#define ARGIL_ASSERT(condition)                                                                    \
  (::argil::checks_preconditions && !(condition)                                                   \
       ? ::argil::fail_precondition(#condition, __FILE__, __LINE__)                                \
       : void())
