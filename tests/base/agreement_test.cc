#include "base/agreement.h"

#include "base/parallel.h"
#include "input/text_file.h"
#include "support/scratch_folder.h"

#include <gtest/gtest.h>

namespace argil::parallel {
namespace {

// A test of the program runs this on two ranks.
TEST(Agreement, RanksMustFindTheSameInAFile) {
  const MPI_Comm all = MPI_COMM_WORLD;
  const test::ScratchFolder folder;
  std::string file = folder.path() / "table.csv";
  broadcast(file, 0, all);
  const auto read_in_turn = [&](const auto &contents_for) {
    for (int reader = 0; reader < size(all); ++reader)
      share_faults(all, [&] {
        if (reader != rank(all))
          return;
        std::ofstream(file) << contents_for(reader);
        input::read_bytes(file, 100);
      });
  };
  input::read_bytes(folder.write("own.csv", std::to_string(rank(all))), 100);
  read_in_turn([](int) { return 7; });
  EXPECT_NO_THROW(require_same_files(all));
  read_in_turn([](int reader) { return reader; });
  if (size(all) > 1) {
    EXPECT_THROW(require_same_files(all), input::InputError);
  }
  input::forget_files_read();
}

} // namespace
} // namespace argil::parallel
