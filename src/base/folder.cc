#include "base/folder.h"

#include "base/parallel.h"
#include "base/timing.h"
#include "input/text_file.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <fstream>
#include <sstream>

namespace argil {
namespace {

[[noreturn]] void refuse(const std::filesystem::path &file, int fault) {
  throw std::runtime_error(fmt::format("{} cannot be written ({}). Free some space, check the "
                                       "permissions, or choose another folder with --output.",
                                       file.string(), std::strerror(fault)));
}

bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR)
      return false;
    bytes.remove_prefix(std::max<ssize_t>(written, 0));
  }
  return true;
}

void make_folder(const std::filesystem::path &folder) {
  std::error_code fault;
  std::filesystem::create_directories(folder, fault);
  if (fault)
    refuse(folder, fault.value());
}

std::filesystem::path draft_of(const std::filesystem::path &file) {
  return file.parent_path() / (".argil-draft-" + file.filename().string());
}

/// Replaces a file in one step, or throws and leaves it as it was.
void write_atomically(const std::filesystem::path &file, std::string_view contents) {
  make_folder(file.parent_path());
  const std::filesystem::path draft = draft_of(file);
  unlink(draft.c_str());
  const int descriptor = open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor < 0)
    refuse(file, errno);
  int fault = write_all(descriptor, contents) ? 0 : errno;
  if (close(descriptor) != 0 && fault == 0)
    fault = errno;
  if (fault == 0 && rename(draft.c_str(), file.c_str()) != 0)
    fault = errno;
  if (fault != 0) {
    unlink(draft.c_str());
    refuse(file, fault);
  }
}

} // namespace

Folder::Folder(std::filesystem::path path, MPI_Comm communicator, bool holds_stopped_run)
    : path_(std::move(path)), communicator_(communicator) {
  parallel::on_root(communicator_, [&] {
    make_folder(path_);
    const std::filesystem::path list = path_ / Ledger::file_name;
    ledger_file_ = open(list.c_str(), O_RDWR | O_CREAT | O_APPEND | O_NOFOLLOW | O_CLOEXEC, 0666);
    if (ledger_file_ < 0)
      refuse(list, errno);
    // Some cluster file systems have no locks. That is no reason to refuse a run.
    if (flock(ledger_file_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
      close(ledger_file_);
      throw std::runtime_error(fmt::format("another run is writing into {}. Wait for it, or "
                                           "choose another folder with --output.",
                                           path_.string()));
    }
    ledger_.emplace(path_, holds_stopped_run);
  });
}

Folder::~Folder() {
  if (ledger_file_ < 0)
    return;
  // A child that was forked meanwhile has the file open too, and would keep the lock.
  flock(ledger_file_, LOCK_UN);
  close(ledger_file_);
}

std::optional<std::string> Folder::read(const std::string &name) const {
  if (memory_)
    return memory_->contains(name) ? std::optional(memory_->at(name)) : std::nullopt;
  std::ifstream file(path_ / name, std::ios::binary);
  std::ostringstream contents;
  return file && contents << file.rdbuf() ? std::optional(contents.str()) : std::nullopt;
}

std::vector<std::string> Folder::names() const {
  std::vector<std::string> all = ledger_ ? ledger_->names() : std::vector<std::string>();
  if (memory_)
    for (const auto &[name, contents] : *memory_)
      all.push_back(name);
  return all;
}

void Folder::store(const std::string &name, std::string_view contents) {
  if (memory_)
    (*memory_)[name] = contents;
  else
    write_atomically(path_ / name, contents);
}

void Folder::erase(const std::string &name) const {
  const std::filesystem::path file = path_ / name;
  if (ledger_ && ledger_->owns(name) && !input::was_read(file))
    unlink(file.c_str());
  unlink(draft_of(file).c_str());
  if (name.find('/') != std::string::npos)
    rmdir(file.parent_path().c_str()); // Only if it is now empty, and no link.
}

void Folder::remove(const std::string &name) {
  parallel::on_root(communicator_, [&] { erase(name); });
}

void Folder::remove_earlier_results() {
  const timing::Scope timer(timing::Phase::output);
  parallel::on_root(communicator_, [&] {
    if (!ledger_)
      return;
    for (const std::string &name : ledger_->names()) {
      erase(name);
      if (ledger_->owns(name))
        spared_[name] = Mark::of(read(name).value_or(""));
    }
    ledger_->clear();
    if (ftruncate(ledger_file_, 0) != 0)
      refuse(path_ / Ledger::file_name, errno);
  });
}

/// The last guard, for a name that the run did not foresee and a file that has appeared since.
void Folder::claim(const std::string &name, Mark contents) {
  if (!ledger_)
    return;
  std::string lines;
  if (const auto spared = spared_.extract(name))
    lines = ledger_->enter(name, spared.mapped());
  const std::optional<std::string> obstacle = ledger_->obstacle(name, contents);
  if (!obstacle)
    lines += ledger_->enter(name, contents);
  if (!write_all(ledger_file_, lines))
    refuse(path_ / name, errno);
  if (obstacle)
    refuse_obstacles({*obstacle});
}

void Folder::write(const std::string &name, std::string_view contents) {
  const timing::Scope timer(timing::Phase::output);
  parallel::on_root(communicator_, [&] {
    claim(name, Mark::of(contents));
    store(name, contents);
  });
}

void Folder::write_if_free(const std::string &name, std::string_view contents) {
  if (ledger_ && ledger_->obstacle(name))
    return;
  claim(name, Mark::of(contents));
  store(name, contents);
}

void Folder::write_pieces(const std::function<std::string(int)> &name, std::string_view contents) {
  const timing::Scope timer(timing::Phase::output);
  const Mark own_mark = Mark::of(contents);
  const std::vector<double> marks = parallel::gather(
      std::array{static_cast<double>(own_mark.size), static_cast<double>(own_mark.checksum)},
      communicator_);
  parallel::on_root(communicator_, [&] {
    for (std::size_t rank = 0; rank < marks.size() / 2; ++rank)
      claim(name(static_cast<int>(rank)), {static_cast<std::uint64_t>(marks[2 * rank]),
                                           static_cast<std::uint32_t>(marks[2 * rank + 1])});
  });
  parallel::share_faults(communicator_, [&] {
    const std::string own = name(parallel::rank(communicator_));
    if (memory_)
      std::erase_if(*memory_, [&](const auto &file) {
        return file.first.starts_with(own.substr(0, own.rfind('/') + 1));
      });
    store(own, contents);
  });
}

} // namespace argil
