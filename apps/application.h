#pragma once

#include "input/section.h"
#include "output/run.h"

#include <memory>

namespace argil::apps {

using output::Json;
using output::Run;

/// One value of the key `Application`. Its constructor reads its sections and does not communicate.
/// A fault in the other members must be thrown on all ranks: see parallel::share_faults.
class Application {
public:
  virtual ~Application() = default;

  /// Meshes and validates. Nothing is written before this has returned.
  virtual void prepare(Run & /*run*/) {}
  /// For `argil check`: shows the model in the report, and solves nothing.
  virtual void describe(Run & /*run*/) {}
  /// After a ConvergenceError, what it has put in the summary and the report is still written.
  virtual void solve(Run &run) = 0;
};

using ApplicationFactory = std::unique_ptr<Application> (*)(input::Section &root);

/// A constant of this type in an application's source file makes it known.
struct ApplicationRegistration {
  ApplicationRegistration(const std::string &name, ApplicationFactory factory);
};

template <typename Kind>
std::unique_ptr<Application> construct(input::Section &root) {
  return std::make_unique<Kind>(root);
}

/// Refuses unknown keys, and makes the application that the file names.
std::unique_ptr<Application> read_application(input::Section &root);

} // namespace argil::apps
