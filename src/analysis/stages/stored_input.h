#pragma once

#include "base/warning.h"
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

/// Release 0.1 gave a hollow cylinder a Flow regularization that its file did not ask for. This
/// sets it as the parameters.prm of a stopped run has it, so that the run goes on as it began.
Warnings keep_stored_defaults(input::Section &root, std::string_view stored);

/// From the text of a parameters.prm.
std::string without_checkpoint_section(std::string text);

} // namespace argil::analysis
