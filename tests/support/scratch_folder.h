#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace argil::test {

/// A new folder, with a space in its name, that lasts as long as this object.
class ScratchFolder {
public:
  ScratchFolder() {
    std::string pattern = std::filesystem::temp_directory_path() / "argil test XXXXXX";
    if (!mkdtemp(pattern.data()))
      throw std::runtime_error("No scratch folder can be made.");
    path_ = pattern;
  }
  ScratchFolder(const ScratchFolder &) = delete;
  ScratchFolder &operator=(const ScratchFolder &) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  const std::filesystem::path &path() const { return path_; }

  std::filesystem::path write(const std::string &name, std::string_view bytes) const {
    std::filesystem::create_directories((path_ / name).parent_path());
    std::ofstream(path_ / name, std::ios::binary) << bytes;
    return path_ / name;
  }

private:
  std::filesystem::path path_;
};

} // namespace argil::test
