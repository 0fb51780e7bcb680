#pragma once

#include "input/section.h"

namespace argil::study {

using PathPrinter = std::function<std::string(const std::filesystem::path &absolute)>;

/// A parameter file with the keys that are set in the input, as they were typed, in a fixed order.
/// All its keys must be known ones.
std::string as_given(input::Section &root, const PathPrinter &print_path);

} // namespace argil::study
