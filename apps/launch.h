#pragma once

#include <string>
#include <vector>

namespace argil::apps {

/// The cores that this process may run on, and that its container may keep busy.
int usable_cores();

/// Replaces this process with MPI's launcher, which runs the same command on this host. MPI must
/// not have started. Where the launcher does not work, it prints a note and returns.
void relaunch(int ranks, const std::vector<std::string> &arguments);

/// Prints a note if srun has started several tasks, but has given them no way to find each other.
/// For a process with no launcher.
void note_unconnected_tasks();

/// Makes a rank end as soon as its launcher is killed, so that it leaves the folder to the next
/// run.
void end_with_launcher();

} // namespace argil::apps
