#pragma once

#include "application.h"
#include "base/timing.h"

#include <optional>

namespace argil::apps {

struct JobSettings {
  MPI_Comm communicator;
  std::string version;
  /// Heads the report.
  std::string title;
  /// Without it, nothing is written, and only the summary is made unless `on_results` is set.
  std::optional<std::filesystem::path> folder;
  bool check_only = false;
  bool resume = false;
  /// Whether the folder holds a checkpoint to resume from. If not, its results are replaced.
  bool has_checkpoint = false;
  bool quiet = false;
  /// What this process had spent before, on other jobs.
  decltype(timing::totals()) earlier_seconds = {};
  study::Sample sample = {};
  /// Gives the warnings of a resumed run, once its input has been read.
  std::function<Warnings(input::Section &)> warnings_of_resuming = {};
  /// Gives a sentence on each option of the solver's that had no effect. Collective.
  std::vector<std::string> (*unused_options)(MPI_Comm) = nullptr;
  /// Sees the folder once all is in it. Collective.
  std::function<void(const Folder &)> on_results = {};
};

/// Reads, validates and runs one input, and writes its results. Throws on all ranks together.
/// The summary holds what was reached even then.
void run_job(input::Section &root, const JobSettings &settings, Json &summary);

// The steps of a job, which a study takes too.

Json new_summary(const JobSettings &settings);
std::unique_ptr<Application> prepare_application(input::Section &root, const study::Sample &sample,
                                                 Run &run);
/// A check must not replace the results of a run, so beside those it takes a folder of its own.
std::filesystem::path folder_for(const JobSettings &settings);
/// The summary is written last: where it says "ok", all other files are complete.
void conclude(Run &run, const JobSettings &settings, const std::string &parameters,
              std::string_view status);

} // namespace argil::apps
