#include "base/errors.h"

#include "input/error.h"

namespace argil {

ExitCode exit_code_of(const std::exception &fault) {
  if (dynamic_cast<const input::InputError *>(&fault))
    return bad_input;
  return dynamic_cast<const ConvergenceError *>(&fault) ? no_convergence : other_fault;
}

bool is_shared(const std::exception &fault) {
  return exit_code_of(fault) != other_fault || dynamic_cast<const SharedError *>(&fault);
}

const char *message_of(const std::exception &fault) {
  return dynamic_cast<const std::bad_alloc *>(&fault)
             ? "out of memory. Use more ranks on more hosts, or a smaller model."
             : fault.what();
}

} // namespace argil
