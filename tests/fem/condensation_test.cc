#include "fem/linear_system.h"

#include <Eigen/Core>
#include <gtest/gtest.h>

#include <numeric>
#include <random>

namespace argil::fem {
namespace {

/// A grid of cells with two unknowns at each corner, of which some are held or in no cell, and
/// further blocks that join far places.
Coupling random_coupling(unsigned side, std::mt19937 &random) {
  Coupling coupling{2, 8, {}, NodalVector(std::size_t{2} * (side + 1) * (side + 1), 0)};
  for (double &held : coupling.held)
    held = random() % 12 == 0 ? 1 : 0;
  for (unsigned cell = 0; cell < side * side; ++cell) {
    const unsigned first = cell + cell / side;
    if (cell == 0 || random() % 6 != 0)
      for (const unsigned node : {first + side + 1, first, first + 1, first + side + 2})
        coupling.cell_unknowns.insert(coupling.cell_unknowns.end(), {2 * node + 1, 2 * node});
  }
  std::vector<unsigned> all(coupling.held.size());
  std::iota(all.begin(), all.end(), 0);
  for (unsigned line = random() % 4; line > 0; --line) {
    std::shuffle(all.begin(), all.end(), random);
    coupling.line_unknowns.emplace_back(all.begin(), all.begin() + 1 + random() % 7);
  }
  return coupling;
}

/// Without definiteness, a cell has a tiny diagonal, so that rows must be exchanged.
Eigen::MatrixXd random_block(Eigen::Index size, Symmetry symmetry, std::mt19937 &random) {
  std::uniform_real_distribution<double> draw(-1, 1);
  Eigen::MatrixXd block = Eigen::MatrixXd::NullaryExpr(size, size, [&] { return draw(random); });
  if (symmetry == Symmetry::positive_definite)
    return block.lazyProduct(block.transpose()) + Eigen::MatrixXd::Identity(size, size);
  if (symmetry == Symmetry::symmetric)
    block = (block + block.transpose()).eval();
  block.diagonal() *= size > 7 ? 1e-3 : 1;
  return block;
}

TEST(Condensation, SolvesRandomSystems) {
  for (unsigned seed = 0; seed < 60; ++seed) {
    std::mt19937 random(seed);
    const auto symmetry = static_cast<Symmetry>(seed % 3);
    const Coupling coupling = random_coupling(1 + seed / 2, random);
    mesh::LocalMesh mesh;
    mesh.owned_nodes = coupling.held.size() / 2;
    const Nodes nodes(mesh, MPI_COMM_SELF);
    LinearSystem system(nodes, coupling, symmetry);
    system.clear();

    NodalVector wanted(coupling.held.size(), 0), found = wanted;
    for (std::size_t block = 0; block < coupling.blocks(); ++block)
      for (const unsigned unknown : coupling.unknowns_of(block))
        wanted[unknown] = coupling.held[unknown] > 0 ? 0 : std::sin(unknown);
    for (std::size_t block = 0; block < coupling.blocks(); ++block) {
      const std::span<const unsigned> own = coupling.unknowns_of(block);
      const Eigen::MatrixXd matrix = random_block(std::ssize(own), symmetry, random);
      system.add(block, {matrix.data(), own.size() * own.size()});
      for (Eigen::Index row = 0; row < matrix.rows(); ++row)
        for (Eigen::Index column = 0; column < matrix.cols(); ++column)
          found[own[row]] += matrix(row, column) * wanted[own[column]];
    }
    ASSERT_TRUE(system.factorize() && system.solve({found})) << seed;
    double worst = 0;
    for (std::size_t entry = 0; entry < wanted.size(); ++entry)
      worst = std::max(worst, std::abs(found[entry] - wanted[entry]));
    EXPECT_LT(worst, symmetry == Symmetry::positive_definite ? 1e-12 : 1e-5) << seed;
  }
}

} // namespace
} // namespace argil::fem
