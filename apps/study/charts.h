#pragma once

#include "application.h"
#include "study/variables.h"

namespace argil::apps::study {

/// Plots something against each listed variable, with a curve for each combination of the others.
/// `heights` has one entry for each case, or for each set of samples. It is NaN for a gap.
void plot_against_variables(const Variables &variables, const std::vector<double> &heights,
                            const std::string &label, Run &run);

} // namespace argil::apps::study
