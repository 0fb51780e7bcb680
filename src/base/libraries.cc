#include "base/libraries.h"

#include <malloc.h>
#include <p4est_base.h>
#include <petscsys.h>
#include <sys/mman.h>

#include <cstdlib>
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

} // namespace

bool started_by_mpi_launcher() {
  for (const char *name : {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "PMI_FD"})
    if (std::getenv(name))
      return true;
  return false;
}

Libraries::Libraries(const std::vector<std::string> &petsc_options) {
  if (!started_by_mpi_launcher()) {
    // A lone process needs no daemon and no network, and Open MPI takes 0.4 s to look for them.
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self", 0);
    setenv("OMPI_MCA_osc", "sm", 0);
    setenv("HWLOC_COMPONENTS", "-gl,-opencl,-pci,-linuxio", 0);
    setenv("HWLOC_PLUGINS_PATH", "", 0);
  }
  prepare_heap();
  MPI_Init(nullptr, nullptr);

  // PETSc keeps these pointers until it is finalized.
  static std::vector<std::string> words = {"argil", "-no_signal_handler", "-skip_petscrc"};
  static std::vector<char *> pointers;
  words.insert(words.end(), petsc_options.begin(), petsc_options.end());
  pointers.reserve(words.size() + 1);
  for (std::string &word : words)
    pointers.push_back(word.data());
  static int count = static_cast<int>(pointers.size());
  pointers.push_back(nullptr);
  static char **arguments = pointers.data();
  if (PetscInitialize(&count, &arguments, nullptr, nullptr) != 0)
    throw std::runtime_error("PETSc could not start. Check its options.");
  PetscPushErrorHandler(PetscReturnErrorHandler, nullptr);
  sc_init(MPI_COMM_WORLD, 0, 0, nullptr, SC_LP_SILENT);
  p4est_init(nullptr, SC_LP_SILENT);
}

Libraries::~Libraries() {
  PetscFinalize();
  MPI_Finalize();
}

} // namespace argil
