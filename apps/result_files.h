#pragma once

#include "base/ledger.h"
#include "input/section.h"

namespace argil::apps {

/// Patterns for all the files that a run of this input may write, but for its parameters.prm.
std::vector<std::string> result_files(input::Section root, bool check_only);

/// The user's files that are in the way of those results, or of a parameters.prm with this text.
/// With no text, that file is not going to be replaced.
std::set<std::string> obstacles_to(const Ledger &ledger, const std::vector<std::string> &results,
                                   const std::optional<std::string> &parameters);

} // namespace argil::apps
