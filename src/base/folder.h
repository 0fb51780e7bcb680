#pragma once

#include <mpi.h>

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>

namespace argil {

/// The folder of one run's results. All members are collective, and a fault reaches every rank.
/// Each file appears whole or not at all.
class Folder {
public:
  /// Creates the folder and locks it against other runs.
  Folder(std::filesystem::path path, MPI_Comm communicator);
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
  const std::set<std::string> &names() const { return remembered_; }

  /// Deletes the files that earlier runs wrote here, and none of the user's own.
  void remove_earlier_results();

  /// Writes the contents that rank 0 gives.
  void write(const std::string &name, std::string_view contents);

  /// Each rank writes its own contents to a file of its own.
  void write_pieces(const std::function<std::string(int rank)> &name, std::string_view contents);

private:
  void remember(const std::string &name);
  void store(const std::string &name, std::string_view contents);

  std::filesystem::path path_;
  MPI_Comm communicator_;
  /// The list of our files, which also carries the lock. Open on rank 0 only.
  int ledger_ = -1;
  std::set<std::string> remembered_;
  std::optional<std::map<std::string, std::string>> memory_;
};

/// Replaces a file in one step, or throws and leaves it as it was.
void write_atomically(const std::filesystem::path &file, std::string_view contents);

} // namespace argil
