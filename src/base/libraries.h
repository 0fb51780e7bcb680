#pragma once

#include <string>
#include <vector>

namespace argil {

/// Keeps MPI and PETSc running while it lives. Any fault in MPI then ends all ranks with exit
/// code 1, so its return codes need no checks.
class Libraries {
public:
  /// A guest in another program leaves its heap and its environment as they are, and uses any MPI
  /// that it has started.
  enum class Role { program, guest };

  explicit Libraries(const std::vector<std::string> &petsc_options = {}, Role role = Role::program);
  ~Libraries();
  Libraries(const Libraries &) = delete;
  Libraries &operator=(const Libraries &) = delete;

private:
  bool owns_mpi_;
};

} // namespace argil
