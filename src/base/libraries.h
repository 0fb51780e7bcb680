#pragma once

#include <string>
#include <vector>

namespace argil {

/// Keeps MPI and PETSc running while it lives. Any fault in MPI then ends all ranks with exit
/// code 1, so its return codes need no checks.
class Libraries {
public:
  explicit Libraries(const std::vector<std::string> &petsc_options = {});
  ~Libraries();
  Libraries(const Libraries &) = delete;
  Libraries &operator=(const Libraries &) = delete;
};

/// Whether mpirun, srun or the like started this process.
bool started_by_mpi_launcher();

} // namespace argil
