#pragma once

#include "output/table.h"
#include "study/sample_set.h"

namespace argil::output {

/// For study.csv. It has a column for each result that any case gives.
Table case_table(const study::Results &results);
/// For the report: the variables, the main result, and the factors that go with it.
Table short_case_table(const study::Results &results, std::size_t max_rows,
                       const Units &units = Units());
/// For statistics.csv.
Table statistics_table(const std::vector<study::SampleSet> &sets);

} // namespace argil::output
