#include <gtest/gtest.h>
#include <mpi.h>

namespace argil {
namespace {

void broadcast_from_a_missing_rank() {
  MPI_Comm copy = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &copy);
  int value = 0;
  MPI_Bcast(&value, 1, MPI_INT, 1000, copy);
}

TEST(Libraries, AFaultInMpiEndsTheRunWithItsCause) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  EXPECT_EXIT(broadcast_from_a_missing_rank(), testing::ExitedWithCode(1),
              "MPI failed.*invalid root");
}

} // namespace
} // namespace argil
