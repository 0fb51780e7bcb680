#include "fem/linear_system.h"

#include "base/interruption.h"
#include "base/parallel.h"
#include "base/timing.h"
#include "fem/condensation.h"
#include "fem/dense.h"
#include "fem/sparse_solver.h"

#include <algorithm>
#include <cmath>
#include <optional>

namespace argil::fem {

struct LinearSystem::Implementation {
  const Nodes &nodes;
  unsigned components;
  Handle<Mat, MatDestroy> matrix = {};
  SparseSolver solver;
  std::optional<Condensation> condensation = {};
  std::optional<CellPattern> pattern = {};
  /// For a row that this rank alone fills, its start in PETSc's own array; else negative.
  std::vector<PetscInt> direct_starts = {};
  std::vector<PetscInt> columns = {};
  std::vector<double> right_sides = {};
  std::vector<double> solutions = {};
  std::size_t unknowns = 0;
  unsigned factorizations = 0;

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
#if PETSC_VERSION_GE(3, 18, 0)
      check(MatSetOption(matrix, MAT_SPD_ETERNAL, PETSC_TRUE));
#endif
    }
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
};

LinearSystem::LinearSystem(const Nodes &nodes, const Coupling &coupling, Symmetry symmetry)
    : implementation_(new Implementation{.nodes = nodes,
                                         .components = coupling.components,
                                         .solver = {nodes.communicator(), symmetry}}) {
  const timing::Scope timer(timing::Phase::assembly);
  Implementation &self = *implementation_;
  if (symmetry == Symmetry::positive_definite && !coupling.interior.empty())
    self.condensation.emplace(nodes, coupling);
  self.pattern.emplace(nodes, self.condensation ? self.condensation->remainder() : coupling,
                       self.solver.reads_upper_triangle_only());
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
  if (implementation_->condensation && cell < implementation_->condensation->cells()) {
    const timing::Scope timer(timing::Phase::solver);
    matrix = implementation_->condensation->eliminate(cell, matrix);
  }
  implementation_->pattern->add(cell, matrix);
}

bool LinearSystem::factorize() {
  interruption::check();
  Implementation &self = *implementation_;
  self.hand_over();
  const timing::Scope timer(timing::Phase::solver);
  ++self.factorizations;
  return self.solver.factorize(self.matrix);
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

  bool failed = !self.solver.solve(self.right_sides.data(), self.solutions.data(), vectors.size());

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
