#include "base/errors.h"

#include "input/error.h"

namespace argil {

ExitCode exit_code_of(const std::exception &fault) {
  if (dynamic_cast<const input::InputError *>(&fault))
    return bad_input;
  return dynamic_cast<const ConvergenceError *>(&fault) ? no_convergence : other_fault;
}

} // namespace argil
