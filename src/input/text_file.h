#pragma once

#include "input/error.h"

#include <filesystem>

namespace argil::input {

/// The bytes of a regular file. One that is larger than the limit is refused unread.
std::string read_bytes(const std::filesystem::path &file, std::size_t limit);

/// Whether this process has read the file by `read_bytes`, under any of its names.
bool was_read(const std::filesystem::path &file);
/// For a process that takes one input after another.
void forget_files_read();

/// UTF-8 with "\n" line ends and plain spaces, from UTF-8 or the encoding that a byte-order mark
/// names. Throws ValueError for anything else.
std::string decode_text(std::string_view bytes);

/// Every text file enters the program here.
std::string read_text(const std::filesystem::path &file, std::size_t limit);

} // namespace argil::input
