#include "study/progress.h"

#include "input/text.h"
#include "input/text_file.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cstring>
#include <fstream>

namespace argil::study {
namespace {

constexpr int progress_format = 1;
constexpr std::string_view begun = "begun ";

/// The fingerprint is summed too, so that no line of another study can pass.
std::string seal(std::string_view fingerprint, std::string_view line) {
  return checksum(std::string(fingerprint).append(line));
}

/// A case may have run more than once.
int worth(const Record &record) {
  if (record.status == status::pending)
    return 0;
  return record.status == status::error ? 1 : record.has_fields ? 3 : 2;
}

[[noreturn]] void refuse_to_resume(const std::filesystem::path &folder, std::string_view reason) {
  throw input::InputError({folder.string()},
                          fmt::format("--resume is refused: {}. To start again, run without "
                                      "--resume, or with another --output.",
                                      reason));
}

struct Header {
  /// Of the Argil that began the study.
  std::string version;
  std::string fingerprint;
};

Header read_header(const std::filesystem::path &folder) {
  const std::string text = input::read_bytes(folder / header_name, 4096);
  const auto field = [&](std::string_view label) {
    for (const std::string_view line : input::split(text, "\n"))
      if (line.starts_with(label))
        return std::string(line.substr(label.size()));
    refuse_to_resume(folder, fmt::format("{} is damaged", header_name));
  };
  if (const std::string format = field("Study format "); format != std::to_string(progress_format))
    refuse_to_resume(folder, fmt::format("{} has format {}, which this version cannot read",
                                         header_name, input::excerpt(format)));
  return {field("Argil "), field("Input ")};
}

} // namespace

std::string header_text(std::string_view version, std::string_view fingerprint) {
  return fmt::format("Study format {}\nArgil {}\nInput {}\n", progress_format, version,
                     fingerprint);
}

bool can_resume(const std::filesystem::path &folder, std::string_view fingerprint) {
  if (!std::filesystem::exists(folder / header_name)) {
    if (std::filesystem::exists(folder / "parameters.prm") &&
        !std::filesystem::exists(folder / ".argil-check"))
      refuse_to_resume(folder,
                       "the input has changed, for the results here are not those of a study");
    return false;
  }
  if (read_header(folder).fingerprint != fingerprint)
    refuse_to_resume(
        folder, "the input has changed since this study began, or a file that it names has. The "
                "parameters.prm here holds the earlier input");
  return true;
}

std::string journal_name(int group) {
  return fmt::format("progress/group-{}.log", group);
}

Journal::Journal(std::filesystem::path file, std::string fingerprint)
    : path_(std::move(file)), fingerprint_(std::move(fingerprint)),
      file_(std::fopen(path_.c_str(), "ae"), std::fclose) {
  // The new line sets apart one that a killed run left unfinished.
  if (!file_ || std::fputc('\n', file_.get()) == EOF)
    refuse();
}

void Journal::begin(std::size_t index) {
  append(fmt::format("{}{}", begun, index));
}

void Journal::finish(const Record &record) {
  append(record.serialize());
  if (fdatasync(fileno(file_.get())) != 0 && errno != EINVAL)
    refuse();
}

void Journal::append(std::string_view line) {
  const std::string text = fmt::format("{} {}\n", seal(fingerprint_, line), line);
  if (std::fputs(text.c_str(), file_.get()) == EOF || std::fflush(file_.get()) != 0)
    refuse();
}

void Journal::refuse() const {
  throw std::runtime_error(fmt::format("{} cannot be written ({}). Free some space or check the "
                                       "permissions, and go on with --resume.",
                                       path_.string(), std::strerror(errno)));
}

Progress::Progress(const std::filesystem::path &folder, std::string_view fingerprint,
                   std::size_t size)
    : records(size), attempts(size) {
  for (std::size_t index = 0; index < size; ++index)
    records[index].index = index;
  for (const auto &entry :
       std::filesystem::directory_iterator((folder / header_name).parent_path())) {
    if (entry.path().extension() != ".log")
      continue;
    std::ifstream journal(entry.path());
    for (std::string text; std::getline(journal, text);) {
      const std::size_t space = text.find(' ');
      const std::string line = text.substr(space + 1);
      if (text.substr(0, space) != seal(fingerprint, line))
        continue;
      if (line.starts_with(begun))
        ++attempts.at(std::stoul(line.substr(begun.size())));
      else if (Record record = Record::parse(line);
               worth(record) >= worth(records.at(record.index)))
        records[record.index] = std::move(record);
    }
  }
  // The first release named itself in the header alone.
  const std::string first_version = read_header(folder).version;
  for (Record &record : records)
    if (record.version.empty())
      record.version = first_version;
}

} // namespace argil::study
