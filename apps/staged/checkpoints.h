#pragma once

#include "analysis/stages/simulation.h"
#include "application.h"

namespace argil::apps {

/// When and where a run is saved. While it lives, it catches SIGTERM and SIGUSR1. The run must have
/// a folder. All is collective but `read`.
class Checkpoints {
public:
  struct Settings {
    double interval;
    /// The input as understood, without this section.
    std::string input;
  };
  /// Call it when all other input has been read.
  static Settings read(input::Section &root);

  Checkpoints(const Settings &settings, const mesh::CoarseMesh &mesh, Run &run);
  ~Checkpoints();
  Checkpoints(const Checkpoints &) = delete;
  Checkpoints &operator=(const Checkpoints &) = delete;

  /// Goes back to the latest sound checkpoint, if there is one. Refuses one of other input.
  void resume(analysis::Simulation &simulation);

  /// Saves if it is time or a signal has come. After SIGTERM it then throws SharedError.
  void offer(const analysis::Simulation &simulation);

private:
  Run &run_;
  double interval_;
  std::uint64_t fingerprint_;
  std::uint64_t sequence_ = 0;
  double last_saved_;
};

} // namespace argil::apps
