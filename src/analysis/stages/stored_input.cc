#include "analysis/stages/stored_input.h"

#include "input/parameter_file.h"
#include "input/text.h"

#include <algorithm>
#include <map>

namespace argil::analysis {

namespace {

/// Defaults that an earlier release wrote, and that no longer are ones. A checkpoint holds its own
/// mesh, so its run goes on as it began.
const std::map<std::string, std::string> retired_defaults = {{"Discretization/Degree", "2"},
                                                             {"Discretization/Refinements", "0"}};

struct Listing {
  std::map<std::string, std::string> values;
  std::vector<std::string> stages;
};

/// Of a text that Section::as_understood wrote.
Listing list_keys(std::string_view text) {
  constexpr std::string_view opening = "subsection ";
  constexpr std::string_view setting = "set ";
  Listing listing;
  std::vector<std::string> prefixes = {""};
  while (!text.empty()) {
    const std::string_view line = input::trim(input::take_line(text));
    if (line.starts_with(opening)) {
      const std::string title(line.substr(opening.size()));
      if (prefixes.size() == 1 && input::fold(title).starts_with("stage "))
        listing.stages.push_back(title);
      prefixes.push_back(prefixes.back() + title + "/");
    } else if (line == "end" && prefixes.size() > 1) {
      prefixes.pop_back();
    } else if (const std::size_t equals = line.find('=');
               line.starts_with(setting) && equals != std::string_view::npos) {
      const std::string key(input::trim(line.substr(setting.size(), equals - setting.size())));
      listing.values[prefixes.back() + key] = input::trim(line.substr(equals + 1));
    }
  }
  return listing;
}

} // namespace

UnderstoodInput::UnderstoodInput(const input::Section &root) {
  input::Section others = root;
  others.remove_subsection("Checkpoint");
  text_ = others.as_understood();
  for (const auto &[path, value] : list_keys(text_).values)
    if (others.entry_at(path))
      given_.insert(path);
}

std::optional<std::string> UnderstoodInput::difference_from(std::string_view stored) const {
  const Listing then = list_keys(stored);
  const Listing now = list_keys(text_);
  if (then.stages != now.stages)
    return "the list of stages";
  for (const auto &[path, value] : now.values)
    if (const auto earlier = then.values.find(path);
        earlier == then.values.end() ? given_.contains(path) : earlier->second != value)
      return path;
  for (const auto &[path, value] : then.values)
    if (const auto retired = retired_defaults.find(path);
        !now.values.contains(path) &&
        (retired == retired_defaults.end() || retired->second != value))
      return path;
  return std::nullopt;
}

Warnings keep_stored_defaults(input::Section &root, std::string_view stored) {
  Warnings warnings;
  const Listing then = list_keys(stored);
  if (const auto application = then.values.find("Application");
      application == then.values.end() || application->second != "hollow cylinder")
    return warnings;
  for (const auto &[path, value] : then.values)
    if (path.ends_with("/Flow regularization") && value == "1" && !root.entry_at(path) &&
        root.entry_at(path.substr(0, path.rfind('/')) + "/Model")) {
      input::apply_override(root, path + "=1");
      warnings.push_back({"stored", "this run began with Flow regularization = 1, which is no "
                                    "longer the default, and goes on with it. Run without "
                                    "--resume to leave it out."});
    }
  return warnings;
}

std::string without_checkpoint_section(std::string text) {
  constexpr std::string_view closing = "\nend\n";
  std::string folded = text;
  std::ranges::transform(folded, folded.begin(),
                         [](unsigned char letter) { return std::tolower(letter); });
  const std::size_t start = folded.find("\nsubsection checkpoint\n");
  const std::size_t end = folded.find(closing, start);
  return end == std::string::npos ? text : text.erase(start, end + closing.size() - start);
}

} // namespace argil::analysis
