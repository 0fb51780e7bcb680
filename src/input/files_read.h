#pragma once

#include <filesystem>
#include <map>

namespace argil::input {

/// The canonical path of each file that `read_bytes` has read in this process, with a hash of what
/// it held then.
const std::map<std::filesystem::path, std::size_t> &files_read();

} // namespace argil::input
