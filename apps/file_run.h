#pragma once

#include "command.h"
#include "job.h"

namespace argil::apps {

/// The command's file with its overrides.
input::Section read_input(const Command &command);

/// Reads the input and hands it to `run`. Prints any fault, and returns the exit code.
int run_file(const Command &command, void (&run)(input::Section &, const JobSettings &));

} // namespace argil::apps
