#pragma once

#include "input/section.h"

#include <mpi.h>
#include <nlohmann/json_fwd.hpp>

namespace argil::study {

/// One run of the model: a case, or one trial of its back-analysis.
struct Job {
  input::Section input;
  MPI_Comm communicator;
  std::size_t case_index;
  /// Read and mesh it, and solve nothing.
  bool validate_only = false;
  /// For its results. Without it, only the summary is wanted.
  std::optional<std::filesystem::path> folder = {};
  bool resume = false;
};

/// Collective over the job's ranks. The summary must hold what was reached, even if it throws.
using JobRunner = std::function<void(Job &job, nlohmann::ordered_json &summary)>;

/// How a study is run.
struct Settings {
  MPI_Comm communicator;
  std::filesystem::path folder;
  /// Of Argil.
  std::string version;
  bool resume;
  JobRunner run_job;
};

} // namespace argil::study
