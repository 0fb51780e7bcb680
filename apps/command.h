#pragma once

#include <string>
#include <vector>

namespace argil::apps {

/// The command line, as main hands it to the engine.
struct Command {
  enum class Kind { run, check, parameters };

  Kind kind = Kind::run;
  std::string file;
  std::string output;
  std::vector<std::string> overrides;
  std::vector<std::string> petsc_options;
  bool resume = false;
  /// To start on this host. With 0, a study takes all cores and any other run one.
  int ranks = 0;
  /// The whole command line, after the program's name.
  std::vector<std::string> arguments;
  std::string version;
  /// When the process began, in seconds on the steady clock.
  double start_time = 0;
};

} // namespace argil::apps

extern "C" bool argil_needs_engine(const argil::apps::Command &command);
/// Both return the exit code.
extern "C" int argil_execute_without_engine(const argil::apps::Command &command);
extern "C" int argil_execute(const argil::apps::Command &command);
