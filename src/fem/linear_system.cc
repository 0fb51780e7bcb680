#include "fem/linear_system.h"

#include "base/errors.h"
#include "base/parallel.h"
#include "base/timing.h"
#include "fem/condensation.h"
#include "fem/dense.h"
#include "fem/petsc.h"

#include <petscksp.h>

#include <algorithm>
#include <cmath>
#include <optional>

namespace argil::fem {
namespace {

using Matrix = Handle<Mat, MatDestroy>;

bool is_type(void *object, const char *type) {
  PetscBool same = PETSC_FALSE;
  check(PetscObjectTypeCompare(static_cast<PetscObject>(object), type, &same));
  return same == PETSC_TRUE;
}

void set_default_option(const char *name, const char *value) {
  PetscBool given = PETSC_FALSE;
  check(PetscOptionsHasName(nullptr, nullptr, name, &given));
  if (given == PETSC_FALSE)
    check(PetscOptionsSetValue(nullptr, name, value));
}

} // namespace

struct LinearSystem::Implementation {
  const Nodes &nodes;
  unsigned components;
  Handle<KSP, KSPDestroy> solver = {};
  PC preconditioner = nullptr;
  Matrix matrix = {};
  Handle<Vec, VecDestroy> one_right_side = {};
  Handle<Vec, VecDestroy> one_solution = {};
  std::optional<Condensation> condensation = {};
  std::optional<CellPattern> pattern = {};
  /// For a row that this rank alone fills, its start in PETSc's own array; else negative.
  std::vector<PetscInt> direct_starts = {};
  std::vector<PetscInt> columns = {};
  std::vector<double> right_sides = {};
  std::vector<double> solutions = {};
  std::size_t unknowns = 0;
  unsigned factorizations = 0;
  bool has_failed = false;
  /// MUMPS's spare workspace, once its default has proved too small.
  PetscInt workspace_percent = 0;

  /// Returns whether the solver reads just the upper triangle.
  bool choose_solver(Symmetry symmetry) {
    check(KSPCreate(nodes.communicator(), solver.address()));
    check(KSPSetType(solver, KSPPREONLY));
    check(KSPGetPC(solver, &preconditioner));
    check(PCSetType(preconditioner, symmetry == Symmetry::none ? PCLU : PCCHOLESKY));
    set_default_option("-pc_factor_mat_solver_type", MATSOLVERMUMPS);
    parallel::share_faults(nodes.communicator(), [&] { check(KSPSetFromOptions(solver)); });
    if (!is_type(solver, KSPPREONLY) || !is_type(preconditioner, PCCHOLESKY))
      return false;
    MatSolverType package = nullptr;
    check(PCFactorGetMatSolverType(preconditioner, &package));
    return std::string_view(package) == MATSOLVERMUMPS ||
           std::string_view(package) == MATSOLVERCHOLMOD;
  }

  void insert_row(std::size_t row) {
    columns.clear();
    for (const unsigned column : pattern->columns(row))
      columns.push_back(static_cast<PetscInt>(pattern->equations()[column]));
    const auto equation = static_cast<PetscInt>(pattern->equations()[row]);
    if (!columns.empty())
      check(MatSetValues(matrix, 1, &equation, static_cast<PetscInt>(columns.size()),
                         columns.data(), pattern->values(row), ADD_VALUES));
  }

  void finish_insertion() {
    check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  }

  void create_matrix(Symmetry symmetry) {
    const auto &equations = pattern->equations();
    const std::size_t owned_entries = nodes.owned() * components;
    NodalVector lengths(equations.size());
    for (std::size_t row = 0; row < equations.size(); ++row)
      lengths[row] = static_cast<double>(pattern->columns(row).size());
    nodes.sum(lengths, components);

    const auto owned = static_cast<PetscInt>(pattern->owned());
    const auto all = static_cast<PetscInt>(parallel::sum(owned, nodes.communicator()));
    std::vector<PetscInt> inside;
    std::vector<PetscInt> outside;
    direct_starts.assign(equations.size(), -1);
    for (std::size_t row = 0; row < owned_entries; ++row) {
      if (equations[row] == CellPattern::no_equation)
        continue;
      const auto mine = pattern->columns(row);
      const auto length = static_cast<PetscInt>(lengths[row]);
      const bool alone = static_cast<std::size_t>(length) == mine.size() && length > 0 &&
                         mine.front() < owned_entries && mine.back() < owned_entries;
      direct_starts[row] = alone ? 0 : -1;
      inside.push_back(std::min(length, owned));
      outside.push_back(alone ? 0 : std::min(length, all - owned));
    }

    check(MatCreateAIJ(nodes.communicator(), owned, owned, all, all, 0, inside.data(), 0,
                       outside.data(), matrix.address()));
    for (std::size_t row = 0; row < equations.size(); ++row)
      insert_row(row);
    finish_insertion();
    check(MatSetOption(matrix, MAT_NEW_NONZERO_LOCATION_ERR, PETSC_TRUE));
    if (symmetry != Symmetry::none) {
      check(MatSetOption(matrix, MAT_SYMMETRIC, PETSC_TRUE));
      check(MatSetOption(matrix, MAT_SYMMETRY_ETERNAL, PETSC_TRUE));
    }
    if (symmetry == Symmetry::positive_definite) {
      check(MatSetOption(matrix, MAT_SPD, PETSC_TRUE));
      check(MatSetOption(matrix, MAT_SPD_ETERNAL, PETSC_TRUE));
    }
    check(MatCreateVecs(matrix, one_solution.address(), one_right_side.address()));
    find_direct_starts();
  }

  Mat diagonal_block() const {
    Mat block = nullptr;
    check(MatGetDiagonalBlock(matrix, &block));
    return block;
  }

  void find_direct_starts() {
    const PetscInt *starts = nullptr;
    check(MatSeqAIJGetCSRAndMemType(diagonal_block(), &starts, nullptr, nullptr, nullptr));
    for (std::size_t row = 0; row < direct_starts.size(); ++row)
      if (direct_starts[row] == 0)
        direct_starts[row] = starts[pattern->equations()[row] - pattern->first_owned()];
  }

  /// MatSetValues searches for every entry, so only rows that ranks share go through it.
  void hand_over() {
    const timing::Scope timer(timing::Phase::assembly);
    check(MatZeroEntries(matrix));
    for (std::size_t row = 0; row < direct_starts.size(); ++row)
      if (direct_starts[row] < 0)
        insert_row(row);
    finish_insertion();
    double *values = nullptr;
    check(MatSeqAIJGetArray(diagonal_block(), &values));
    for (std::size_t row = 0; row < direct_starts.size(); ++row)
      if (direct_starts[row] >= 0)
        std::copy_n(pattern->values(row), pattern->columns(row).size(),
                    values + direct_starts[row]);
    check(MatSeqAIJRestoreArray(diagonal_block(), &values));
  }

  /// The worst reason of all ranks.
  PCFailedReason set_up() {
    // After a failure PETSc skips every further MUMPS factorization, so start afresh.
    if (has_failed)
      check(KSPReset(solver));
    check(KSPSetOperators(solver, matrix, matrix));
    if (has_failed && workspace_percent > 0) {
      check(PCFactorSetUpMatSolverType(preconditioner));
      Mat factor = nullptr;
      check(PCFactorGetMatrix(preconditioner, &factor));
      check(MatMumpsSetIcntl(factor, 14, workspace_percent));
    }
    check(PCSetFailedReason(preconditioner, PC_NOERROR));
    check(KSPSetUp(solver));
    PCFailedReason reason = PC_NOERROR;
    check(PCGetFailedReason(preconditioner, &reason));
    has_failed = parallel::any(reason != PC_NOERROR, nodes.communicator());
    if (has_failed && parallel::any(reason == PC_FACTOR_OUTMEMORY, nodes.communicator()))
      return PC_FACTOR_OUTMEMORY;
    return has_failed ? PC_FACTOR_OTHER : PC_NOERROR;
  }

  void solve_columns(PetscInt count) {
    const auto owned = static_cast<PetscInt>(pattern->owned());
    // For several columns PETSc sets up its scatters anew in every call.
    if (count == 1) {
      check(VecPlaceArray(one_right_side, right_sides.data()));
      check(VecPlaceArray(one_solution, solutions.data()));
      const PetscErrorCode code = KSPSolve(solver, one_right_side, one_solution);
      check(VecResetArray(one_right_side));
      check(VecResetArray(one_solution));
      return check(code);
    }
    Matrix given;
    Matrix wanted;
    check(MatCreateDense(nodes.communicator(), owned, PETSC_DECIDE, PETSC_DETERMINE, count,
                         right_sides.data(), given.address()));
    check(MatCreateDense(nodes.communicator(), owned, PETSC_DECIDE, PETSC_DETERMINE, count,
                         solutions.data(), wanted.address()));
    check(KSPMatSolve(solver, given, wanted));
  }
};

LinearSystem::LinearSystem(const Nodes &nodes, const Coupling &coupling, Symmetry symmetry)
    : implementation_(new Implementation{nodes, coupling.components}) {
  const timing::Scope timer(timing::Phase::assembly);
  Implementation &self = *implementation_;
  if (symmetry == Symmetry::positive_definite && !coupling.interior.empty())
    self.condensation.emplace(nodes, coupling);
  self.pattern.emplace(nodes, self.condensation ? self.condensation->remainder() : coupling,
                       self.choose_solver(symmetry));
  self.create_matrix(symmetry);
  const std::size_t eliminated = self.condensation ? self.condensation->eliminated() : 0;
  self.unknowns = parallel::sum(self.pattern->owned() + eliminated, nodes.communicator());
}

LinearSystem::~LinearSystem() = default;

std::size_t LinearSystem::equations() const {
  return implementation_->unknowns;
}

unsigned LinearSystem::factorizations() const {
  return implementation_->factorizations;
}

void LinearSystem::clear() {
  implementation_->pattern->clear();
}

void LinearSystem::add(std::size_t cell, std::span<const double> matrix) {
  if (implementation_->condensation) {
    const timing::Scope timer(timing::Phase::solver);
    matrix = implementation_->condensation->eliminate(cell, matrix);
  }
  implementation_->pattern->add(cell, matrix);
}

bool LinearSystem::factorize() {
  Implementation &self = *implementation_;
  self.hand_over();
  const timing::Scope timer(timing::Phase::solver);
  ++self.factorizations;
  PCFailedReason reason = self.set_up();
  // Delayed pivots can take more workspace than the analysis foresaw.
  while (reason == PC_FACTOR_OUTMEMORY && self.workspace_percent < 100'000) {
    self.workspace_percent = 3 * self.workspace_percent + 100;
    reason = self.set_up();
  }
  if (reason == PC_FACTOR_OUTMEMORY)
    throw SharedError("the sparse solver ran out of memory. Use more hosts or a smaller model.");
  return reason == PC_NOERROR;
}

bool LinearSystem::solve(std::initializer_list<std::span<double>> vectors) {
  Implementation &self = *implementation_;
  const timing::Scope timer(timing::Phase::solver);
  const auto &equations = self.pattern->equations();
  const std::size_t owned_entries = self.nodes.owned() * self.components;
  // One more than needed, since PETSc takes a null array for a request to allocate.
  self.right_sides.resize(vectors.size() * self.pattern->owned() + 1);
  self.solutions.resize(self.right_sides.size());
  double *given = self.right_sides.data();
  for (const std::span<double> vector : vectors) {
    if (self.condensation)
      self.condensation->forward(vector);
    for (std::size_t entry = 0; entry < owned_entries; ++entry)
      if (equations[entry] != CellPattern::no_equation)
        *given++ = vector[entry];
  }

  self.solve_columns(static_cast<PetscInt>(vectors.size()));

  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  check(KSPGetConvergedReason(self.solver, &reason));
  bool failed = reason < 0;
  const double *found = self.solutions.data();
  for (const std::span<double> vector : vectors) {
    for (std::size_t entry = 0; entry < owned_entries; ++entry)
      if (equations[entry] != CellPattern::no_equation)
        vector[entry] = *found++;
      else if (!self.condensation || !self.condensation->is_interior(entry))
        vector[entry] = 0;
    self.nodes.update_ghosts(vector, self.components);
    if (self.condensation)
      self.condensation->backward(vector);
    failed = failed || !std::isfinite(dot(vector.size(), vector.data(), vector.data()));
  }
  return !parallel::any(failed, self.nodes.communicator());
}

} // namespace argil::fem
