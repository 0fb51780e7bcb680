#pragma once

#include "output/study/page.h"
#include "study/sample_set.h"

namespace argil::output {

/// Draws the fields of some samples with their slip surfaces, and maps where all slips pass.
/// `result` names the samples' result, and `suffix` tells the figures from those of other sets.
void show_samples(const study::SampleSet &set, const std::string &result, std::string_view suffix,
                  const StudyPage &page);

} // namespace argil::output
