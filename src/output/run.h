#pragma once

#include "base/folder.h"
#include "base/warning.h"
#include "output/report.h"

#include <nlohmann/json_fwd.hpp>

namespace argil::output {

using Json = nlohmann::ordered_json;

/// Where an application's results go. Every rank fills it alike.
struct Run {
  MPI_Comm communicator;
  /// Becomes summary.json.
  Json &summary;
  /// Null during an application's `prepare`, and where only the summary is wanted.
  Folder *folder = nullptr;
  bool check_only = false;
  bool resume = false;
  bool quiet = false;
  Report report = {};
  Warnings warnings = {};

  /// Prints a line, on rank 0.
  void say(std::string_view line) const;
  /// Prints a warning, and keeps it for the summary and the report, unless it has been given.
  void warn(std::string code, std::string text);
  void warn(const Warnings &more);
  std::vector<std::string> warning_texts() const;
};

} // namespace argil::output
