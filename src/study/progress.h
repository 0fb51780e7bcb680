#pragma once

#include "study/record.h"

#include <cstdio>
#include <filesystem>
#include <memory>

/// A study keeps its progress in its folder: a header that names the input, and for each group a
/// journal that only ever grows. Each line has a checksum, so one that was cut off is passed over.
namespace argil::study {

constexpr std::string_view header_name = "progress/study.txt";

std::string header_text(std::string_view version, std::string_view fingerprint);

/// Whether the folder holds a study to go on with. Any release may have begun it, but one of
/// another input or of a later format is refused.
bool can_resume(const std::filesystem::path &folder, std::string_view fingerprint);

std::string journal_name(int group);

class Journal {
public:
  Journal(std::filesystem::path file, std::string fingerprint);

  void begin(std::size_t index);
  /// The record is on the disk when this returns.
  void finish(const Record &record);

private:
  void append(std::string_view line);
  [[noreturn]] void refuse() const;

  std::filesystem::path path_;
  std::string fingerprint_;
  std::unique_ptr<std::FILE, int (*)(std::FILE *)> file_;
};

struct Progress {
  Progress(const std::filesystem::path &folder, std::string_view fingerprint, std::size_t size);

  /// One for each case.
  std::vector<Record> records;
  /// How often each case was begun.
  std::vector<unsigned> attempts;
};

} // namespace argil::study
