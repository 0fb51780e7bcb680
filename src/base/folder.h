#pragma once

#include "base/ledger.h"

#include <mpi.h>

#include <functional>

namespace argil {

/// The folder of one run's results. All members are collective, and a fault reaches every rank.
/// Each file appears whole or not at all. A file that the Ledger does not give up is never deleted,
/// and to write over it throws InputError.
class Folder {
public:
  /// Creates the folder and locks it against other runs. The Ledger explains `holds_stopped_run`.
  Folder(std::filesystem::path path, MPI_Comm communicator, bool holds_stopped_run = false);
  /// One that writes nothing. It holds the files in memory, and of a series only the last pieces.
  explicit Folder(MPI_Comm communicator) : communicator_(communicator), memory_(std::in_place) {}
  ~Folder();
  Folder(const Folder &) = delete;
  Folder &operator=(const Folder &) = delete;

  const std::filesystem::path &path() const { return path_; }
  MPI_Comm communicator() const { return communicator_; }
  bool is_in_memory() const { return memory_.has_value(); }

  /// A file that a run has written here. This and `names` are not collective: ask on rank 0, or for
  /// a piece on its own rank.
  std::optional<std::string> read(const std::string &name) const;
  std::vector<std::string> names() const;

  /// Deletes the files that earlier runs wrote here. Those that have been edited since, or that
  /// this run has read as input, stay and are the user's from now on.
  void remove_earlier_results();
  /// The same for one file.
  void remove(const std::string &name);

  /// Writes the contents that rank 0 gives.
  void write(const std::string &name, std::string_view contents);
  /// For rank 0 alone, and for a file that the run can do without: if the user's file has the name,
  /// nothing is written.
  void write_if_free(const std::string &name, std::string_view contents);

  /// Each rank writes its own contents to a file of its own.
  void write_pieces(const std::function<std::string(int rank)> &name, std::string_view contents);

private:
  void erase(const std::string &name) const;
  void claim(const std::string &name, Mark contents);
  void store(const std::string &name, std::string_view contents);

  std::filesystem::path path_;
  MPI_Comm communicator_;
  /// On rank 0 only, as is its open file, which also carries the lock.
  std::optional<Ledger> ledger_;
  int ledger_file_ = -1;
  /// Inputs that were Argil's until the earlier results were removed.
  std::map<std::string, Mark> spared_;
  std::optional<std::map<std::string, std::string>> memory_;
};

} // namespace argil
