#include "mesh/gmsh_session.h"

#include "base/host.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <gmsh.h>
#include <link.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <unistd.h>

#include <cstring>
#include <stdexcept>

namespace argil::mesh {
namespace {

constexpr std::pair<const char *, double> gmsh_options[] = {
    {"General.Terminal", 0},
    {"General.Verbosity", 0},
    {"General.NumThreads", 1},
    // It would throw from within a parallel loop, which ends the program.
    {"General.AbortOnError", 0},
    {"Geometry.AutoCoherence", 0},
    {"Mesh.MeshSizeFromPoints", 0},
    {"Mesh.MeshSizeExtendFromBoundary", 0},
    {"Mesh.LcIntegrationPrecision", 1e-2},
    {"Mesh.RecombinationAlgorithm", 0},
    {"Mesh.RecombineOptimizeTopology", 0},
    {"Mesh.Smoothing", 3}};

/// The system's loader takes a file once, so it gets a copy in memory.
link_map *load_second_copy(const char *path) {
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  // It stays open, so that no other library is loaded under its name.
  const int copy = memfd_create("argil-gmsh", MFD_CLOEXEC);
  ssize_t copied = 1;
  while (copied > 0)
    copied = sendfile(copy, file, nullptr, std::size_t{1} << 30U);
  std::string cause = std::strerror(errno);
  close(file);
  if (copied == 0) {
    link_map *library = nullptr;
    void *handle = dlopen(fmt::format("/proc/self/fd/{}", copy).c_str(), RTLD_LAZY | RTLD_LOCAL);
    if (handle && dlinfo(handle, RTLD_DI_LINKMAP, static_cast<void *>(&library)) == 0)
      return library;
    cause = dlerror();
  }
  close(copy);
  throw std::runtime_error(fmt::format(
      "no private copy of {} can be loaded ({}). Run this model with the program argil.", path,
      cause));
}

/// From a function of the library that Argil is linked with to the same in the one that it uses.
std::ptrdiff_t distance_to_own_copy() {
  Dl_info symbol;
  link_map *linked = nullptr;
  if (!host::is_guest() || dladdr1(reinterpret_cast<void *>(gmsh::finalize), &symbol,
                                   reinterpret_cast<void **>(&linked), RTLD_DL_LINKMAP) == 0)
    return 0;
  return static_cast<std::ptrdiff_t>(load_second_copy(linked->l_name)->l_addr - linked->l_addr);
}

/// Gmsh takes its number of threads from OpenMP, if it was built with that. The number belongs to
/// the calling thread. Returns the earlier one.
int exchange_openmp_threads(int count) {
  static const auto get = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "omp_get_max_threads"));
  static const auto set =
      reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT, "omp_set_num_threads"));
  if (!get || !set)
    return count;
  const int earlier = get();
  set(count);
  return earlier;
}

} // namespace

GmshSession::GmshSession() : earlier_threads_(exchange_openmp_threads(1)) {
  // It is never finalized, since some of its builds would take MPI down with them.
  static bool has_started = false;
  if (has_started)
    return;
  // The slow loading comes first, so that the settings are held only for a moment.
  own_address(reinterpret_cast<void *>(gmsh::initialize));
  const host::KeptSettings kept;
  (*this)(gmsh::initialize, 0, nullptr, false);
  for (const auto &[name, value] : gmsh_options)
    (*this)(gmsh::option::setNumber, name, value);
  exchange_openmp_threads(1);
  has_started = true;
}

GmshSession::~GmshSession() {
  exchange_openmp_threads(earlier_threads_);
}

void *GmshSession::own_address(void *function) {
  static const std::ptrdiff_t distance = distance_to_own_copy();
  return static_cast<char *>(function) + distance;
}

} // namespace argil::mesh
