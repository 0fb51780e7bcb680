#pragma once

#include <mpi.h>

#include <string>

namespace argil::parallel {

/// Ranks that solve together must have been given the same work, or they would mix their models or
/// wait for ever. Throws InputError on all ranks, with the first line in which a rank's `input`
/// differs from that of rank 0. Then does `require_same_files`. Collective.
void require_same_input(const std::string &input, MPI_Comm communicator);

/// Throws InputError on all ranks if one of them found other contents in a file than rank 0 did, as
/// it may on a disk of its own. Collective.
void require_same_files(MPI_Comm communicator);

} // namespace argil::parallel
