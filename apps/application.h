#pragma once

#include "input/section.h"
#include "output/folder.h"
#include "output/report.h"

#include <nlohmann/json_fwd.hpp>

#include <memory>

namespace argil::apps {

using Json = nlohmann::ordered_json;

/// What an application works in, and where it leaves its results. Every rank fills it alike.
struct Run {
  MPI_Comm communicator;
  /// Becomes summary.json.
  Json &summary;
  /// Null during `prepare`, and where only the summary is wanted.
  output::Folder *folder = nullptr;
  bool check_only = false;
  bool resume = false;
  bool quiet = false;
  output::Report report = {};
  std::vector<std::string> warnings = {};

  /// Prints a line, on rank 0.
  void say(std::string_view line) const;
  /// Prints a warning, and keeps it for the summary and the report.
  void warn(std::string warning);
};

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
