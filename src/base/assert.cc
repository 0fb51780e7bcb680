#include "base/assert.h"

#include <fmt/format.h>

#include <stdexcept>

namespace argil {

const bool checks_preconditions = ARGIL_CHECKED != 0;

void fail_precondition(const char *condition, const char *file, int line) {
  throw std::logic_error(fmt::format("{}:{}: the precondition \"{}\" does not hold. This is a "
                                     "fault in Argil: please report it with your input.",
                                     file, line, condition));
}

} // namespace argil
