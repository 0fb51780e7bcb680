#pragma once

#include "study/group.h"
#include "study/job.h"
#include "study/plan.h"
#include "study/record.h"

/// These are collective over the group. A fault of the case goes into its record.
namespace argil::study {

/// Reads and meshes a case, at both ends of its search if it has one.
Record validate_case(const Plan &plan, std::size_t index, const Group &group,
                     const Settings &study);

Record solve_case(const Plan &plan, std::size_t index, const Sample &sample, const Group &group,
                  const Settings &study);

/// Deletes what earlier studies kept of their cases. For one rank.
void remove_kept_cases(const std::filesystem::path &folder);

std::filesystem::path folder_of_case(const std::filesystem::path &study_folder, std::size_t index);

/// For a case that is solved in full, with all its output.
Sample whole_sample(const Plan &plan, const Draw &draw);

} // namespace argil::study
