#include "mesh/partition.h"

#include "base/migration.h"
#include "base/parallel.h"

#include <gtest/gtest.h>

#include <numeric>

#include <algorithm>
#include <numeric>

// These hold on any number of ranks. test_runtime.py runs them on several.
namespace argil::mesh {
namespace {

/// This rank's cells of a grid, which are dealt out like cards.
std::vector<geometry::Point> dealt_cells(int columns, int rows) {
  std::vector<geometry::Point> centres;
  for (int cell = parallel::rank(MPI_COMM_WORLD); cell < columns * rows;
       cell += parallel::size(MPI_COMM_WORLD)) {
    const auto [row, column] = std::div(cell, columns);
    centres.push_back({column + 0.5, row + 0.5});
  }
  return centres;
}

TEST(Partition, GivesEvenAndCompactParts) {
  for (const auto &[columns, rows] : {std::pair(90, 40), {1, 37}, {2, 1}, {1, 1}}) {
    const std::vector<geometry::Point> dealt = dealt_cells(columns, rows);
    const parallel::Migration migration(compact_parts(dealt, MPI_COMM_WORLD), MPI_COMM_WORLD);
    const std::vector<geometry::Point> own = migration.send(dealt);
    EXPECT_EQ(migration.send_back(own), dealt);

    std::vector<std::int64_t> corners;
    for (const auto &[x, y] : own)
      for (const int corner : {0, 1, columns + 1, columns + 2})
        corners.push_back(static_cast<int>(y) * (columns + 1) + static_cast<int>(x) + corner);
    const int nodes = (columns + 1) * (rows + 1);
    const NodeNumbers numbers = number_nodes(corners, nodes, MPI_COMM_WORLD);
    const double even = 1.0 * columns * rows / parallel::size(MPI_COMM_WORLD);
    // Two halves have one shape. More parts differ a little in their width, and so in their cells.
    EXPECT_NEAR(static_cast<double>(own.size()), even,
                1 + (parallel::size(MPI_COMM_WORLD) > 2 ? 0.04 * even : 0));
    EXPECT_EQ(parallel::sum(numbers.owned, MPI_COMM_WORLD), nodes);
    // A square part would have 4 √n on its outline, and lower ranks beside only half of that.
    EXPECT_LE(numbers.ghosts.size(), 2.5 * std::sqrt(even) + 2);
  }
}

TEST(Partition, GivesAWidePartFewerCellsThanANarrowOne) {
  // A block of 100 by 100 with a tail of 500 by 20, which a factorization finds far cheaper.
  std::vector<geometry::Point> dealt = dealt_cells(600, 100);
  std::erase_if(dealt, [](const geometry::Point &cell) { return cell[0] > 100 && cell[1] > 20; });
  const parallel::Migration migration(compact_parts(dealt, MPI_COMM_WORLD), MPI_COMM_WORLD);
  const std::vector<double> sizes = parallel::gather(
      std::vector{static_cast<double>(migration.send(dealt).size())}, MPI_COMM_WORLD);
  EXPECT_EQ(std::reduce(sizes.begin(), sizes.end()), 20'000);
  if (sizes.size() > 1) {
    EXPECT_LT(sizes.front(), 0.95 * sizes.back());
    EXPECT_GT(sizes.front(), 0.6 * sizes.back());
  }
}

TEST(Partition, GivesASharedNodeOneNumber) {
  const std::int64_t rank = parallel::rank(MPI_COMM_WORLD);
  const NodeNumbers numbers = number_nodes({10 * rank + 10, 10 * rank, 10 * rank + 10},
                                           10 * parallel::size(MPI_COMM_WORLD) + 1, MPI_COMM_WORLD);
  EXPECT_EQ(numbers.owned, rank == 0 ? 2 : 1);
  EXPECT_EQ(numbers.local, (rank == 0 ? std::vector{1U, 0U, 1U} : std::vector{0U, 1U, 0U}));
  EXPECT_EQ(numbers.ghosts, rank == 0 ? std::vector<std::int64_t>{} : std::vector{rank});
}

} // namespace
} // namespace argil::mesh
