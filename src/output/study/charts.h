#pragma once

#include "output/study/page.h"
#include "study/results.h"

namespace argil::output {

/// Plots something against each listed variable, with a curve for each combination of the others.
/// `heights` has one entry for each case, or for each set of samples. It is NaN for a gap.
void plot_against_variables(const study::Variables &variables, const std::vector<double> &heights,
                            const std::string &label, Report &report);

/// Plots the result against each variable that is listed, or against the sought one.
void show_charts(const study::Results &results, const StudyPage &page);

} // namespace argil::output
