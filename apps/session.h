#pragma once

#include "base/errors.h"

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace argil {
class Libraries;
}

namespace argil::apps {

/// Runs inputs one after the other within another program, which so pays for the start-up once.
/// There can be one in the life of a process.
class Session {
public:
  /// A key, after the titles of the sections that it lies in. With no value, it is a section.
  struct Line {
    std::vector<std::string> path;
    std::optional<std::string> value;
  };

  struct Request {
    /// The input is a file, or else these lines.
    std::optional<std::string> file;
    std::vector<Line> lines;
    /// As for --set.
    std::vector<std::string> overrides;
    std::optional<std::string> output;
    bool resume = false;
    bool quiet = true;
  };

  /// The same on every rank.
  struct Reply {
    ExitCode code = done;
    std::string message;
    /// The summary, the report and the tables, by their file names.
    std::map<std::string, std::string> files;
    /// The VTU files of the last state, one from each rank.
    std::vector<std::string> pieces;
  };

  /// `is_interrupted` is asked often, unless there are several ranks.
  Session(std::string version, std::function<bool()> is_interrupted);
  ~Session();

  int rank() const;
  /// Collective. Throws interruption::Interrupted, and nothing else.
  Reply run(const Request &request) const;

private:
  std::string version_;
  std::unique_ptr<Libraries> libraries_;
};

} // namespace argil::apps
