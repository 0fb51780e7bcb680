#pragma once

#include <petscsys.h>

#include <stdexcept>
#include <string>

namespace argil::fem {

/// Turns a PETSc error code into an exception.
inline void check(PetscErrorCode code) {
  if (code == 0)
    return;
  if (code == PETSC_ERR_MEM)
    throw std::bad_alloc();
  const char *kind = nullptr;
  char *detail = nullptr;
  PetscErrorMessage(code, &kind, &detail);
  throw std::runtime_error(
      std::string("PETSc: ").append(kind ? kind : "").append(": ").append(detail ? detail : ""));
}

/// Owns a PETSc object.
template <typename Object, PetscErrorCode (*destroy)(Object *)>
class Handle {
public:
  Handle() = default;
  ~Handle() { destroy(&object_); }
  Handle(const Handle &) = delete;
  Handle &operator=(const Handle &) = delete;

  operator Object() const { return object_; }
  /// For the function that creates it.
  Object *address() { return &object_; }

private:
  Object object_ = nullptr;
};

} // namespace argil::fem
