#pragma once

#include "input/section.h"

namespace argil::input {

/// The Format version that this release writes. It rises when a release changes a default.
constexpr int current_format = 2;
/// The file in the Location of a key that the user did not give, and that Argil has set so that a
/// stopped run goes on as it began. It is no fault if such a key has no effect.
constexpr std::string_view stopped_run = "the stopped run";

/// Marks an input with the format of its run: the current one, or that of the run that it resumes.
/// An earlier format in the user's file counts for nothing, and a later one is refused.
void set_format(Section &root, int format = current_format);
/// The format of its run, for an input that has been marked.
int format_of(Section &root);

/// Reads deal.II's parameter syntax: `set`, `subsection`, `end`, `include`, `#` and `\`.
Section read_parameter_file(const std::filesystem::path &file);

/// The same for decoded text that stands for `file`.
Section parse_parameters(std::string_view text, const std::filesystem::path &file = "input");

/// Applies "Material clay/Cohesion=45" from the command line.
void apply_override(Section &root, std::string_view assignment);

} // namespace argil::input
