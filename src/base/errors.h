#pragma once

#include <exception>
#include <stdexcept>

namespace argil {

/// A solver could not reach its answer. Every rank throws it together.
class ConvergenceError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// A fault that is neither the input's nor a solver's, such as a full disk, known to every rank.
class SharedError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// The run caught SIGTERM and has saved itself. Whoever started it should end too.
class StopRequest : public SharedError {
public:
  using SharedError::SharedError;
};

enum ExitCode { done = 0, other_fault = 1, bad_input = 2, no_convergence = 3 };

ExitCode exit_code_of(const std::exception &fault);
/// If not, the other ranks know nothing of it, and would wait for this one for ever.
bool is_shared(const std::exception &fault);
const char *message_of(const std::exception &fault);

} // namespace argil
