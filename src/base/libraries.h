#pragma once

#include <mpi.h>

#include <string>
#include <vector>

namespace argil {

/// Keeps MPI and PETSc running while it lives. Any fault in MPI then ends all ranks with exit
/// code 1, so its return codes need no checks.
///
/// A guest (see host.h) uses any MPI and PETSc that its host has started, and needs no other rank
/// for that. It leaves the host's heap, settings and error handlers as they are, so each of its
/// runs must set its own: see `make_faults_fatal`.
class Libraries {
public:
  explicit Libraries(const std::vector<std::string> &petsc_options = {});
  ~Libraries();
  Libraries(const Libraries &) = delete;
  Libraries &operator=(const Libraries &) = delete;

private:
  bool owns_mpi_;
  bool owns_petsc_;
};

/// When it ends, the communicator has the error handler that it had when this was made.
class KeptErrorHandler {
public:
  explicit KeptErrorHandler(MPI_Comm communicator);
  ~KeptErrorHandler();
  KeptErrorHandler(const KeptErrorHandler &) = delete;
  KeptErrorHandler &operator=(const KeptErrorHandler &) = delete;

private:
  MPI_Comm communicator_;
  MPI_Errhandler handler_ = MPI_ERRHANDLER_NULL;
};

/// Makes any fault in the communicator, and in those that are made from it, end all ranks.
void make_faults_fatal(MPI_Comm communicator);

} // namespace argil
