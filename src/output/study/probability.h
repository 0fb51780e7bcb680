#pragma once

#include "output/study/page.h"
#include "study/results.h"

namespace argil::output {

/// Summarizes the samples, for each combination of the other variables.
void show_statistics(const study::Results &results, const StudyPage &page);

} // namespace argil::output
