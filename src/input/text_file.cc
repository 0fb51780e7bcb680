#include "input/text_file.h"

#include "input/files_read.h"
#include "input/text.h"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <cstring>
#include <fstream>
#include <optional>

namespace argil::input {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> to_utf8(std::string_view bytes, const char *encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    return std::nullopt;
  std::string text;
  char *source = const_cast<char *>(bytes.data());
  std::size_t source_left = bytes.size();
  bool valid = true;
  while (valid && source_left > 0) {
    char buffer[1 << 14];
    char *target = buffer;
    std::size_t target_left = sizeof buffer;
    const std::size_t status = iconv(converter, &source, &source_left, &target, &target_left);
    valid = status != static_cast<std::size_t>(-1) || errno == E2BIG;
    text.append(buffer, target);
  }
  iconv_close(converter);
  return valid ? std::optional(std::move(text)) : std::nullopt;
}

/// A wide encoding shows in its byte-order mark or, without one, in where the zero bytes fall.
const char *wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv))
    return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv))
    return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE"))
    return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF"))
    return "UTF-16BE";
  std::size_t zeros[2] = {0, 0};
  const std::size_t sample = std::min<std::size_t>(bytes.size(), 4096);
  for (std::size_t i = 0; i < sample; ++i)
    zeros[i % 2] += bytes[i] == '\0' ? 1 : 0;
  if (std::max(zeros[0], zeros[1]) <= sample / 8)
    return nullptr;
  return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

std::string plain_spacing(std::string text) {
  constexpr std::pair<std::string_view, std::string_view> replacements[] = {
      {"\r\r\n", "\n"}, {"\r\n", "\n"},  {"\r", "\n"},    {"\uFEFF", ""},
      {"\u200B", ""},   {"\u00A0", " "}, {"\u202F", " "}, {"\u2009", " "},
      {"\u2007", " "},  {"\u3000", " "}, {"\f", " "},     {"\x1A", ""}};
  for (const auto &[from, to] : replacements)
    if (text.find(from) != std::string::npos)
      text = replace_all(text, from, to);
  return text;
}

std::map<std::filesystem::path, std::size_t> &hashes_of_files() {
  static std::map<std::filesystem::path, std::size_t> files;
  return files;
}

} // namespace

const std::map<std::filesystem::path, std::size_t> &files_read() {
  return hashes_of_files();
}

bool was_read(const std::filesystem::path &file) {
  std::error_code fault;
  const std::filesystem::path real = std::filesystem::canonical(file, fault);
  return !fault && files_read().contains(real);
}

void forget_files_read() {
  hashes_of_files().clear();
}

std::string read_bytes(const std::filesystem::path &file, std::size_t limit) {
  const Location where{file.string()};
  std::error_code fault;
  const auto status = std::filesystem::status(file, fault);
  if (fault)
    throw InputError(where, fmt::format("cannot be opened ({}). Check the path.", fault.message()));
  if (!std::filesystem::is_regular_file(status))
    throw InputError(where, "is not a regular file. Give the path of a file.");
  const std::uintmax_t size = std::filesystem::file_size(file);
  if (size > limit)
    throw InputError(where, fmt::format("has {} bytes, and the limit for this kind of file is {} "
                                        "MiB. Check that it is the file you meant.",
                                        size, limit >> 20U));
  std::ifstream stream(file, std::ios::binary);
  std::string bytes(size, '\0');
  if (!stream.read(bytes.data(), static_cast<std::streamsize>(size)))
    throw InputError(
        where, fmt::format("cannot be read ({}). Check its permissions.", std::strerror(errno)));
  hashes_of_files()[std::filesystem::canonical(file, fault)] = std::hash<std::string>()(bytes);
  return bytes;
}

std::string decode_text(std::string_view bytes) {
  const char *wide = wide_encoding(bytes);
  const bool is_ascii =
      !wide && std::all_of(bytes.begin(), bytes.end(), [](unsigned char c) { return c < 0x80; });
  std::optional<std::string> text =
      is_ascii ? std::string(bytes) : to_utf8(bytes, wide ? wide : "UTF-8");
  if (!text && !wide)
    text = to_utf8(bytes.substr(bytes.starts_with("\uFEFF") ? 3 : 0), "WINDOWS-1252");
  if (text)
    text = plain_spacing(std::move(*text));
  const auto is_control = [](unsigned char c) { return c < ' ' && c != '\n' && c != '\t'; };
  constexpr std::string_view fault =
      "is not text in UTF-8, UTF-16 or Windows-1252{}. Save it as plain UTF-8 text.";
  if (!text)
    throw ValueError(fmt::format(fault, ""));
  if (const auto control = std::find_if(text->begin(), text->end(), is_control);
      control != text->end())
    throw ValueError(fmt::format(fault, fmt::format(": line {} holds the control character {}",
                                                    std::count(text->begin(), control, '\n') + 1,
                                                    int{*control})));
  return std::move(*text);
}

std::string read_text(const std::filesystem::path &file, std::size_t limit) {
  try {
    return decode_text(read_bytes(file, limit));
  } catch (const ValueError &fault) {
    throw InputError({file.string()}, fault.what());
  }
}

} // namespace argil::input
