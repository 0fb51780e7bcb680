#pragma once

#include <algorithm>
#include <string>
#include <vector>

namespace argil {

/// What the user must know before trusting a result. Scripts may rely on the code, which
/// docs/outputs.md lists. The sentence may be reworded.
struct Warning {
  std::string code;
  std::string text;

  bool operator==(const Warning &) const = default;
};

using Warnings = std::vector<Warning>;

/// Adds those that are not there yet.
inline void append(Warnings &warnings, const Warnings &more) {
  for (const Warning &warning : more)
    if (std::ranges::find(warnings, warning) == warnings.end())
      warnings.push_back(warning);
}

} // namespace argil
