#include "example.h"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <map>
#include <sstream>
#include <vector>

namespace argil::apps {
namespace {

namespace fs = std::filesystem;

constexpr int bad_input = 2;
/// A folder with this file is one example, which must be compiled.
constexpr const char *project_file = "CMakeLists.txt";

/// The text of each file, by its place in the copy.
using Files = std::map<fs::path, std::string>;

fs::path examples_folder() {
  const fs::path own = fs::read_symlink("/proc/self/exe").parent_path();
  for (const fs::path &prefix : {own, own.parent_path()})
    if (fs::is_directory(prefix / "share/argil/examples"))
      return prefix / "share/argil/examples";
  throw std::runtime_error("the examples are missing. Build or install Argil again.");
}

std::map<std::string, fs::path> find_examples() {
  std::map<std::string, fs::path> examples;
  for (const fs::path &group : fs::directory_iterator(examples_folder()))
    if (fs::exists(group / project_file))
      examples[group.filename()] = group;
    else if (fs::is_directory(group))
      for (const fs::path &file : fs::directory_iterator(group))
        if (file.extension() == ".prm")
          examples[group.filename() / file.stem()] = file;
  return examples;
}

std::string contents(const fs::path &file) {
  std::ostringstream text;
  text << std::ifstream(file, std::ios::binary).rdbuf();
  return text.str();
}

/// The first sentence of the comment at its top.
std::string description(const fs::path &example) {
  std::istringstream lines(contents(fs::is_directory(example) ? example / project_file : example));
  std::string text;
  for (std::string line; std::getline(lines, line) && line.starts_with("# ");) {
    text += line.substr(1);
    if (text.ends_with('.'))
      break;
  }
  return text;
}

/// Adds a parameter file and the files that it names, all side by side.
void gather(const fs::path &file, Files &files) {
  const auto [place, is_new] = files.try_emplace(file.filename(), contents(file));
  if (!is_new || file.extension() != ".prm")
    return;
  std::istringstream lines(place->second);
  place->second.clear();
  for (std::string line; std::getline(lines, line); place->second.append(line).append("\n")) {
    const std::size_t start = line.rfind(' ') + 1;
    const fs::path named = file.parent_path() / line.substr(start);
    std::error_code ignored;
    if (line.find('#') == std::string::npos && fs::is_regular_file(named, ignored)) {
      gather(named, files);
      line.replace(start, std::string::npos, named.filename());
    }
  }
}

int copy_example(const fs::path &example, const fs::path &folder) {
  Files files;
  const bool is_project = fs::is_directory(example);
  if (!is_project)
    gather(example, files);
  else
    for (const fs::path &file : fs::directory_iterator(example))
      if (fs::is_regular_file(file))
        files[example.filename() / file.filename()] = contents(file);

  for (const auto &[name, text] : files)
    if (fs::exists(fs::symlink_status(folder / name)) && contents(folder / name) != text) {
      std::cerr << "Error: " << (folder / name).string() << " exists and differs, so nothing was "
                << "copied. Rename it, or name another folder after the example.\n";
      return bad_input;
    }
  for (const auto &[name, text] : files) {
    const fs::path copy = folder / name;
    std::error_code ignored;
    fs::create_directories(copy.parent_path(), ignored);
    if (!fs::exists(copy, ignored) &&
        !(std::ofstream(copy, std::ios::binary) << text << std::flush))
      throw std::runtime_error(copy.string() + " cannot be written. Name another folder.");
    std::cout << "Copied " << copy.string() << '\n';
  }
  const std::string copy = (folder / example.filename()).string();
  if (is_project)
    std::cout << "In " << copy << ", build it with: cmake -B build && cmake --build build\n";
  else
    std::cout << "Run it with: argil run " << copy << '\n';
  return 0;
}

} // namespace

int give_example(const std::string &name, const std::string &folder) {
  const std::map<std::string, fs::path> examples = find_examples();
  if (name.empty()) {
    for (const auto &[known, example] : examples)
      std::cout << std::left << std::setw(36) << known << description(example) << '\n';
    std::cout << "\nCopy one with: argil example NAME [FOLDER]\n";
    return 0;
  }
  const std::string wanted = name.ends_with(".prm") ? name.substr(0, name.size() - 4) : name;
  std::vector<std::string> matches, similar;
  for (const auto &[known, example] : examples)
    if (known == wanted || example.stem() == wanted)
      matches.push_back(known);
    else if (known.find(wanted) != std::string::npos)
      similar.push_back(known);
  if (matches.size() == 1)
    return copy_example(examples.at(matches.front()), folder);

  std::cerr << "Error: \"" << name << "\" names " << (matches.empty() ? "no" : "more than one")
            << " example. \"argil example\" lists them all.\n";
  for (const std::string &known : matches.empty() ? similar : matches)
    std::cerr << "  " << known << '\n';
  return bad_input;
}

} // namespace argil::apps
