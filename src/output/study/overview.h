#pragma once

#include "output/study/page.h"
#include "study/results.h"

namespace argil::output {

/// The whole report of a study that was only validated, or of one that was solved.
void show_checked_study(const study::Results &results, const StudyPage &page);
void show_solved_study(const study::Results &results, const StudyPage &page);

} // namespace argil::output
