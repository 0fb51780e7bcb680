#include "base/folder.h"

#include "base/parallel.h"
#include "base/timing.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstring>
#include <fstream>
#include <sstream>

namespace argil {
namespace {

constexpr std::string_view ledger_name = ".argil-files";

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

std::filesystem::path draft_of(std::filesystem::path file) {
  return file += ".part";
}

} // namespace

void write_atomically(const std::filesystem::path &file, std::string_view contents) {
  make_folder(file.parent_path());
  const std::filesystem::path draft = draft_of(file);
  const int descriptor = open(draft.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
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

Folder::Folder(std::filesystem::path path, MPI_Comm communicator)
    : path_(std::move(path)), communicator_(communicator) {
  parallel::on_root(communicator_, [&] {
    make_folder(path_);
    ledger_ = open((path_ / ledger_name).c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    if (ledger_ < 0)
      refuse(path_, errno);
    // Some cluster file systems have no locks. That is no reason to refuse a run.
    if (flock(ledger_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
      close(ledger_);
      throw std::runtime_error(fmt::format("another run is writing into {}. Wait for it, or "
                                           "choose another folder with --output.",
                                           path_.string()));
    }
    std::ifstream ledger(path_ / ledger_name);
    for (std::string name; std::getline(ledger, name);)
      if (!name.empty() && name[0] != '/' && name.find("../") == std::string::npos)
        remembered_.insert(name);
  });
}

Folder::~Folder() {
  if (ledger_ >= 0)
    close(ledger_);
}

std::optional<std::string> Folder::read(const std::string &name) const {
  if (memory_)
    return memory_->contains(name) ? std::optional(memory_->at(name)) : std::nullopt;
  std::ifstream file(path_ / name, std::ios::binary);
  std::ostringstream contents;
  return file && contents << file.rdbuf() ? std::optional(contents.str()) : std::nullopt;
}

void Folder::store(const std::string &name, std::string_view contents) {
  if (memory_)
    (*memory_)[name] = contents;
  else
    write_atomically(path_ / name, contents);
}

void Folder::remove_earlier_results() {
  if (memory_)
    return;
  const timing::Scope timer(timing::Phase::output);
  parallel::on_root(communicator_, [&] {
    std::error_code ignored;
    for (const std::filesystem::path name : remembered_) {
      std::filesystem::remove(path_ / name, ignored);
      std::filesystem::remove(draft_of(path_ / name), ignored);
      if (name.has_parent_path())
        std::filesystem::remove(path_ / name.parent_path(), ignored); // Only if it is now empty.
    }
    remembered_.clear();
    if (ftruncate(ledger_, 0) != 0)
      refuse(path_ / ledger_name, errno);
  });
}

void Folder::remember(const std::string &name) {
  if (remembered_.insert(name).second && !memory_ && !write_all(ledger_, name + "\n"))
    refuse(path_ / name, errno);
}

void Folder::write(const std::string &name, std::string_view contents) {
  const timing::Scope timer(timing::Phase::output);
  parallel::on_root(communicator_, [&] {
    remember(name);
    store(name, contents);
  });
}

void Folder::write_pieces(const std::function<std::string(int)> &name, std::string_view contents) {
  const timing::Scope timer(timing::Phase::output);
  const int rank = parallel::rank(communicator_);
  parallel::share_faults(communicator_, [&] {
    for (int other = 0; rank == 0 && other < parallel::size(communicator_); ++other)
      remember(name(other));
    if (const std::string own = name(rank); memory_)
      std::erase_if(*memory_, [&](const auto &file) {
        return file.first.starts_with(own.substr(0, own.rfind('/') + 1));
      });
    store(name(rank), contents);
  });
}

} // namespace argil
