#pragma once

#include "job.h"

namespace argil::apps {

inline bool is_study(const input::Section &root) {
  return root.has_subsection("Study");
}

/// How many ranks the study can keep busy. It needs no MPI.
std::size_t useful_ranks(const input::Section &root);

/// Runs a single job or a study. A study solves all its cases, and throws afterwards if some
/// failed.
void run_input(input::Section &root, const JobSettings &settings);

} // namespace argil::apps
