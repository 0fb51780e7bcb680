#include "base/libraries.h"

#include "base/errors.h"
#include "base/parallel.h"
#include "base/petsc_options.h"

#include <malloc.h>
#include <p4est_base.h>
#include <petscsys.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <set>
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

/// PETSc tells MPI to return its faults as codes, which would let a failed exchange pass as data.
/// A handler checks every call, those in libraries too, since new communicators inherit it.
void make_mpi_faults_fatal() {
  MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
  if (MPI_Comm_create_errhandler(end_on_mpi_fault, &handler) != MPI_SUCCESS ||
      MPI_Comm_set_errhandler(MPI_COMM_WORLD, handler) != MPI_SUCCESS ||
      MPI_Comm_set_errhandler(MPI_COMM_SELF, handler) != MPI_SUCCESS)
    throw std::runtime_error("MPI takes no handler for its faults. Check its installation.");
  MPI_Errhandler_free(&handler);
}

std::set<std::string> environment() {
  std::set<std::string> variables;
  for (char **entry = environ; *entry; ++entry) {
    const std::string text = *entry;
    variables.insert(text.substr(0, text.find('=')));
  }
  return variables;
}

} // namespace

Libraries::Libraries(const std::vector<std::string> &petsc_options, Role role)
    : owns_mpi_(!parallel::has_started()) {
  const std::set<std::string> before = environment();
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
  }
  if (role == Role::program)
    prepare_heap();
  if (owns_mpi_ && MPI_Init(nullptr, nullptr) != MPI_SUCCESS)
    throw std::runtime_error("MPI could not start. Check that the launcher belongs to the MPI "
                             "that Argil was built with.");
  start_petsc(petsc_options);
  // A program that the host starts later would take itself for a rank of this run.
  if (role == Role::guest && !before.contains("PMIX_RANK"))
    for (const std::string &name : environment())
      if (!before.contains(name))
        unsetenv(name.c_str());
  make_mpi_faults_fatal();
  sc_init(MPI_COMM_WORLD, 0, 0, nullptr, SC_LP_SILENT);
  p4est_init(nullptr, SC_LP_SILENT);
}

Libraries::~Libraries() {
  int has_ended = 0;
  MPI_Finalized(&has_ended);
  if (has_ended != 0)
    return;
  PetscFinalize();
  if (owns_mpi_)
    MPI_Finalize();
}

} // namespace argil
