#pragma once

#include "input/section.h"

#include <set>

namespace argil::analysis {

/// A run's input, to be compared with that of a checkpoint from this or an earlier release.
class UnderstoodInput {
public:
  /// All of it must have been read. The section `Checkpoint` is left out.
  explicit UnderstoodInput(const input::Section &root);

  const std::string &text() const { return text_; }

  /// The first key or list in which the stored text differs, or nothing. A default that only one
  /// of the two releases has is no difference.
  std::optional<std::string> difference_from(std::string_view stored) const;

private:
  std::string text_;
  /// The paths of the keys that the user set.
  std::set<std::string> given_;
};

/// From the text of a parameters.prm.
std::string without_checkpoint_section(std::string text);

} // namespace argil::analysis
