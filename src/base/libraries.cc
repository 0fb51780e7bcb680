#include "base/libraries.h"

#include "base/errors.h"
#include "base/host.h"
#include "base/parallel.h"
#include "base/petsc_options.h"

#include <malloc.h>
#include <p4est_base.h>
#include <petscsys.h>
#include <sys/mman.h>

#include <cstdio>
#include <cstdlib>
#include <functional>
#include <optional>
#include <stdexcept>

namespace argil {
namespace {

/// Mapping pages one by one takes a tenth of a short run. Nothing here fails if it is refused.
void prepare_heap() {
  constexpr std::size_t megabyte = 1 << 20;
  // MUMPS frees and allocates its workspace in every factorization, so keep all that is freed.
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
  // Ask for huge pages in the start of the heap. It takes no memory until it is used.
  constexpr std::size_t size = 256 * megabyte;
  if (void *block = std::aligned_alloc(2 * megabyte, size)) {
    madvise(block, size, MADV_HUGEPAGE);
    std::free(block);
  }
}

void end_on_mpi_fault(MPI_Comm * /*communicator*/, int *code, ...) {
  char cause[MPI_MAX_ERROR_STRING] = "";
  int length = 0;
  MPI_Error_string(*code, cause, &length);
  std::fprintf(stderr,
               "Error: MPI failed (%s). Check the hosts and their network, and go on with "
               "--resume.\n",
               cause);
  MPI_Abort(MPI_COMM_WORLD, other_fault);
}

void start_mpi() {
  if (!parallel::has_launcher()) {
    // A lone process needs no daemon and no network, and Open MPI takes 0.4 s to look for them.
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    // All lone processes would share one session folder, and one that ends removes it from under
    // one that starts.
    setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self", 0);
    setenv("OMPI_MCA_osc", "sm", 0);
    setenv("HWLOC_COMPONENTS", "-gl,-opencl,-pci,-linuxio", 0);
    setenv("HWLOC_PLUGINS_PATH", "", 0);
#ifdef OPEN_MPI
    // In a shell that srun began, it would take this process for a rank, and abort for want of PMI.
    for (const auto &[name, value] : host::environment())
      if (name.starts_with("SLURM_"))
        unsetenv(name.c_str());
#endif
  }
  if (MPI_Init(nullptr, nullptr) != MPI_SUCCESS)
    throw std::runtime_error("MPI could not start. Check that the launcher belongs to the MPI "
                             "that Argil was built with.");
}

bool petsc_has_started() {
  PetscBool result = PETSC_FALSE;
  PetscInitialized(&result);
  return result == PETSC_TRUE;
}

/// PETSc starts and ends together with all ranks of its world, but a guest may run on only some.
void alone_if_guest(const std::function<void()> &action) {
  PETSC_COMM_WORLD = host::is_guest() ? MPI_COMM_SELF : MPI_COMM_WORLD;
  action();
  PETSC_COMM_WORLD = MPI_COMM_WORLD;
}

} // namespace

Libraries::Libraries(const std::vector<std::string> &petsc_options)
    : owns_mpi_(!parallel::has_started()), owns_petsc_(!petsc_has_started()) {
  std::optional<host::KeptSettings> kept;
  if (host::is_guest())
    kept.emplace();
  else
    prepare_heap();
  if (owns_mpi_)
    start_mpi();
  if (owns_petsc_) {
    const KeptErrorHandler world(MPI_COMM_WORLD);
    const KeptErrorHandler self(MPI_COMM_SELF);
    alone_if_guest([&] { start_petsc(petsc_options); });
  }
  if (!host::is_guest()) {
    make_faults_fatal(MPI_COMM_WORLD);
    make_faults_fatal(MPI_COMM_SELF);
    PetscPushErrorHandler(PetscReturnErrorHandler, nullptr);
  }
  sc_init(MPI_COMM_SELF, 0, 0, nullptr, SC_LP_SILENT);
  p4est_init(nullptr, SC_LP_SILENT);
}

Libraries::~Libraries() {
  int has_ended = 0;
  MPI_Finalized(&has_ended);
  if (has_ended != 0)
    return;
  if (owns_petsc_)
    alone_if_guest(PetscFinalize);
  if (owns_mpi_)
    MPI_Finalize();
}

KeptErrorHandler::KeptErrorHandler(MPI_Comm communicator) : communicator_(communicator) {
  MPI_Comm_get_errhandler(communicator_, &handler_);
}

KeptErrorHandler::~KeptErrorHandler() {
  MPI_Comm_set_errhandler(communicator_, handler_);
  MPI_Errhandler_free(&handler_);
}

// PETSc and mpi4py tell MPI to return its faults as codes, which would let a failed exchange pass
// as data. A handler checks every call, those in libraries too.
void make_faults_fatal(MPI_Comm communicator) {
  MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
  if (MPI_Comm_create_errhandler(end_on_mpi_fault, &handler) != MPI_SUCCESS ||
      MPI_Comm_set_errhandler(communicator, handler) != MPI_SUCCESS)
    throw std::runtime_error("MPI takes no handler for its faults. Check its installation.");
  MPI_Errhandler_free(&handler);
}

} // namespace argil
