#pragma once

#include "study/variables.h"

namespace argil::study {

/// Reads a subsection "Vary NAME" that gives a list or a range, or a distribution if there are
/// samples to draw. Nothing if it gives none of these.
std::optional<Variable> read_list(input::Section &vary, Variable variable);
std::optional<Variable> read_range(input::Section &vary, Variable variable);
std::optional<Variable> read_samples(input::Section &vary, const Sampling &samples,
                                     Variable variable);

/// A variable for each column of the study's table, if it has one.
std::vector<Variable> read_table(input::Section &study);

/// The kind of those amounts that carry a unit. Refuses a mixture.
input::Quantity common_quantity(const std::vector<Amount> &amounts, const input::Location &where);

} // namespace argil::study
