#include "analysis/stages/stored_input.h"

#include "input/parameter_file.h"
#include "input/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <map>

namespace argil::analysis {

namespace {

using input::Section;

/// A default that a release has changed. A new key is entered with the value that gives the
/// behaviour from before it existed.
struct EarlierDefault {
  enum class Use {
    /// Wherever the user has not set the key.
    unless_given,
    /// The same, but only where the stored input has this value, since it was not every run's.
    if_stored,
    /// In place of the user's value too, which had no effect then.
    always
  };

  /// The last Format version that had it.
  int format;
  /// "Geometry", or "Material *" for each section of that kind.
  std::string_view section;
  std::string_view key;
  std::string_view value;
  Use use = Use::unless_given;
  /// Null for all runs.
  bool (*applies)(const Section &root, const Section &section) = nullptr;
};

using enum EarlierDefault::Use;

bool has_value(const Section &section, std::string_view key, std::string_view value) {
  const Section::Entry *entry = section.entry_at(key);
  return entry && input::same_name(entry->value, value);
}

bool is_cylinder(const Section &root, const Section & /*section*/) {
  return has_value(root, "Application", "hollow cylinder");
}

const EarlierDefault earlier_defaults[] = {
    // Those of release 0.1. Release 0.2 has the same format.
    {1, "Discretization", "Degree", "2", if_stored},
    {1, "Discretization", "Refinements", "0", if_stored},
    {1, "Material *", "Flow regularization", "1", if_stored, is_cylinder},
};

/// Calls `visit` with each row of the table that is meant for this input, and the path of its key.
void for_each_earlier_default(
    Section &root, const std::function<void(const EarlierDefault &, const std::string &)> &visit) {
  const int format = input::format_of(root);
  for (const EarlierDefault &row : earlier_defaults) {
    if (format > row.format)
      continue;
    // On a copy, since to ask for a section is to make it.
    Section copy = root;
    for (const Section *section :
         row.section.ends_with(" *")
             ? copy.subsections(row.section.substr(0, row.section.size() - 2))
             : std::vector{&copy.subsection(row.section)})
      if (!row.applies || row.applies(root, *section))
        visit(row, fmt::format("{}/{}", section->title(), row.key));
  }
}

bool is_kept(const Section::Entry *entry) {
  return entry && entry->location.file == input::stopped_run;
}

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

UnderstoodInput::UnderstoodInput(const Section &root) : root_(root) {
  root_.remove_subsection("Checkpoint");
  text_ = root_.as_understood();
}

std::optional<std::string> UnderstoodInput::difference_from(std::string_view stored) const {
  Listing then = list_keys(stored);
  const Listing now = list_keys(text_);
  if (then.stages != now.stages)
    return "the list of stages";
  Section root = root_;
  for_each_earlier_default(root, [&](const EarlierDefault &row, const std::string &path) {
    if (row.use == always)
      then.values.erase(path);
  });
  for (const auto &[path, value] : now.values) {
    const Section::Entry *entry = root_.entry_at(path);
    if (const auto earlier = then.values.find(path);
        earlier == then.values.end() ? entry && !is_kept(entry) : earlier->second != value)
      return path;
  }
  // A key that is still set to its stored value may have lost its effect in this release.
  for (const auto &[path, value] : then.values)
    if (!now.values.contains(path) && !has_value(root_, path, value))
      return path;
  return std::nullopt;
}

void keep_earlier_defaults(Section &root, std::string_view stored) {
  const std::map<std::string, std::string> then = list_keys(stored).values;
  for_each_earlier_default(root, [&](const EarlierDefault &row, const std::string &path) {
    const bool is_stored = then.contains(path) && then.at(path) == row.value;
    if (row.use == always || (!root.entry_at(path) && (row.use == unless_given || is_stored)))
      root.replace(path, {"", std::string(row.value), {std::string(input::stopped_run)}, {}});
  });
}

Warnings warn_of_earlier_defaults(Section &root) {
  std::vector<std::string> settings;
  for_each_earlier_default(root, [&](const EarlierDefault &row, const std::string &path) {
    const Section::Entry *entry = root.entry_at(path);
    const std::string setting = fmt::format("{} = {}", row.key, row.value);
    if (is_kept(entry) && entry->was_read && entry->value == row.value &&
        std::ranges::count(settings, setting) == 0)
      settings.push_back(setting);
  });
  if (settings.empty())
    return {};
  return {{"stored", fmt::format("An earlier release began this run, so it goes on with what is no "
                                 "longer the default: {}. Run it without --resume to get the "
                                 "result of this release.",
                                 input::join(settings))}};
}

int format_in(std::string_view stored) {
  int format = 1;
  const std::string text = list_keys(stored).values["Format version"];
  std::from_chars(text.data(), text.data() + text.size(), format);
  return format;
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
