#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace argil {

/// What tells a file's contents from those that it has after an edit.
struct Mark {
  std::uint64_t size = 0;
  std::uint32_t checksum = 0;

  static Mark of(std::string_view contents);
  auto operator<=>(const Mark &) const = default;
};

/// The list of what Argil has written into a folder, which decides what it may replace or delete
/// there. Names are relative to the folder. Nothing here is collective.
class Ledger {
public:
  static constexpr std::string_view file_name = ".argil-files";

  /// Reads the list, and changes nothing. A copy of a stopped run may have lost this hidden file:
  /// with `holds_stopped_run`, the files from which such a run goes on then count as Argil's.
  explicit Ledger(std::filesystem::path folder, bool holds_stopped_run = false);

  /// Whether Argil once wrote a file of this name, whatever has become of it.
  bool lists(const std::string &name) const { return marks_.contains(name); }
  std::vector<std::string> names() const;
  /// Whether the file is there, and is still as Argil wrote it.
  bool owns(const std::string &name) const;

  /// Why nothing may be written under this name, if that is so: a file is there that Argil does not
  /// own, or that this run has read as input. An input may be written again with the same contents.
  std::optional<std::string> obstacle(const std::string &name,
                                      std::optional<Mark> contents = {}) const;
  /// Those of all the names that match these patterns, which are in bash's extended syntax.
  std::set<std::string> obstacles(const std::vector<std::string> &patterns) const;

  /// Enters a file that is about to be written. Gives the text to append to the list on the disk.
  std::string enter(const std::string &name, Mark contents);
  /// Forgets all files, for a list that has been emptied on the disk.
  void clear();

private:
  void take_on_trust(const std::vector<std::string> &names);
  std::vector<std::string> matches(const std::string &pattern) const;

  std::filesystem::path folder_;
  /// All that has been written under each name, since a run may be killed before it renames a
  /// draft.
  std::map<std::string, std::set<Mark>> marks_;
  /// What the list on the disk lacks to be of the present format.
  std::string unwritten_;
};

/// Throws InputError with these reasons and the remedy, if there are any.
void refuse_obstacles(const std::set<std::string> &obstacles);

} // namespace argil
