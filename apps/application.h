#pragma once

#include "output/run.h"
#include "study/job.h"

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

  /// For a case of a study, before `prepare`. It may come again before another `solve`, with the
  /// same fields and `common_input`.
  void take(study::Sample sample) { sample_ = std::move(sample); }
  virtual bool takes_random_fields() const { return false; }
  /// After `prepare`, the ground as `solve` would find it, for a picture.
  virtual std::optional<model::Model> ground(Run & /*run*/) { return std::nullopt; }

protected:
  const study::Sample &sample() const { return sample_; }

private:
  study::Sample sample_;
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

/// Whether the libraries that are loaded know the file's application, and all its keys.
bool is_fully_known(input::Section &root);

/// Refuses unknown keys, and makes the application that the file names.
std::unique_ptr<Application> read_application(input::Section &root);

} // namespace argil::apps
