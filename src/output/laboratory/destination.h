#pragma once

#include "base/folder.h"
#include "output/report.h"

#include <nlohmann/json_fwd.hpp>

namespace argil::output {

/// Where the results of a laboratory application go.
struct Destination {
  nlohmann::ordered_json &summary;
  Report &report;
  /// Null where only the summary is wanted.
  Folder *folder;

  void write(const std::string &name, std::string_view contents) const {
    if (folder)
      folder->write(name, contents);
  }
};

} // namespace argil::output
