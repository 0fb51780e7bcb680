#pragma once

#include "job.h"

namespace argil::apps {

inline bool is_study(const input::Section &root) {
  return root.has_subsection("Study");
}

/// How many ranks the study can keep busy. It needs no MPI.
std::size_t useful_ranks(const input::Section &root);

/// Validates and solves all cases, and writes their table. If some fail, it throws afterwards.
void run_study(const input::Section &root, const JobSettings &settings);

} // namespace argil::apps
