#pragma once

#include "input/section.h"

namespace argil::input {

/// Reads deal.II's parameter syntax: `set`, `subsection`, `end`, `include`, `#` and `\`.
Section read_parameter_file(const std::filesystem::path &file);

/// The same for decoded text that stands for `file`.
Section parse_parameters(std::string_view text, const std::filesystem::path &file = "input");

/// Applies "Material clay/Cohesion=45" from the command line.
void apply_override(Section &root, std::string_view assignment);

} // namespace argil::input
