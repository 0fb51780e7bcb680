#include "input/key.h"

#include "input/text.h"

#include <fmt/format.h>

#include <map>

namespace argil::input {

std::vector<KeyDescription> &catalogue() {
  static std::vector<KeyDescription> keys;
  return keys;
}

std::string reference() {
  std::map<std::string_view, std::map<std::string_view, std::string>> tables;
  for (const KeyDescription &key : catalogue()) {
    const bool has_default = key.default_value != required && key.default_value != no_default;
    tables[key.scope.section][key.scope.condition] +=
        fmt::format("| `{0}` | {1} | {2}{3}{2} | {4} |\n", key.name, key.describe_format(),
                    has_default ? "`" : "", key.default_value, replace_all(key.help, "|", "\\|"));
  }
  std::string page = "# Parameters\n\nEvery key of a parameter file, as `argil parameters` prints "
                     "it. [Input](input.md) gives the syntax and the units.\n";
  for (const auto &[section, groups] : tables) {
    page +=
        fmt::format("\n## {}\n", section.empty() ? "Top level" : replace_all(section, "*", "NAME"));
    for (const auto &[condition, rows] : groups) {
      if (!condition.empty())
        page += fmt::format("\n### {}\n", condition);
      page += fmt::format("\n| Key | Value | Default | Meaning |\n|---|---|---|---|\n{}", rows);
    }
  }
  return page;
}

} // namespace argil::input
