#pragma once

#include "job.h"

namespace argil::apps {

/// Marks an input with its Format version, which on resuming is that of the stopped study or run in
/// the folder. Collective.
void settle_format(input::Section &root, const JobSettings &settings);

/// As run_job, for an input that has been marked. A run that resumes from a checkpoint goes on with
/// the defaults that it began with.
void run_or_resume(input::Section &root, JobSettings settings, Json &summary);

} // namespace argil::apps
