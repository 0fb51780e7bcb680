#pragma once

#include <mpi.h>

#include <string>
#include <vector>

namespace argil {

/// Starts PETSc with the words that followed `--` on the command line. MPI must be running.
void start_petsc(const std::vector<std::string> &options);

/// A sentence for each of the user's PETSc options that no rank has used so far. Collective.
std::vector<std::string> unused_petsc_options(MPI_Comm communicator);

} // namespace argil
