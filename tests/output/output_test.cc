#include "base/errors.h"
#include "base/folder.h"
#include "input/error.h"
#include "output/escape.h"
#include "output/table.h"

#include <gtest/gtest.h>
#include <unistd.h>

#include <cmath>
#include <fstream>

namespace argil::output {
namespace {

TEST(Table, TextStaysText) {
  const Table table{{"=1+1", "a,b"}, {{-2.5, "<b>&\""}, {std::nan(""), "plain"}}};
  EXPECT_EQ(table.csv(), "\"'=1+1\",\"a,b\"\n-2.5,\"<b>&\"\"\"\n,plain\n");
  EXPECT_NE(table.html().find("<td>&lt;b&gt;&amp;&quot;</td>"), std::string::npos);
}

TEST(Escape, Base64FollowsTheStandard) {
  EXPECT_EQ(base64("foob"), "Zm9vYg==");
  EXPECT_EQ(base64("foobar"), "Zm9vYmFy");
}

class InFolder : public testing::Test {
protected:
  ~InFolder() override { std::filesystem::remove_all(path); }
  std::filesystem::path path =
      std::filesystem::temp_directory_path() / ("argil-folder-" + std::to_string(getpid()));
};

TEST_F(InFolder, OnlyOurOwnEarlierFilesAreRemoved) {
  Folder(path, MPI_COMM_SELF).write("solution/old.vtu", "old");
  std::ofstream(path / "notes.txt") << "the user's";
  Folder(path, MPI_COMM_SELF).remove_earlier_results();
  EXPECT_FALSE(std::filesystem::exists(path / "solution"));
  EXPECT_TRUE(std::filesystem::exists(path / "notes.txt"));
}

TEST_F(InFolder, NoWayOfWritingReplacesAFileOfTheUsers) {
  Folder folder(path, MPI_COMM_SELF);
  folder.write("edited.csv", "ours");
  for (const char *name : {"edited.csv", "own.csv"}) {
    std::ofstream(path / name) << "mine";
    EXPECT_THROW(folder.write(name, "new"), input::InputError);
    EXPECT_THROW(folder.write_pieces([&](int) { return name; }, "new"), input::InputError);
    folder.write_if_free(name, "new");
    folder.remove(name);
    EXPECT_EQ(folder.read(name), "mine");
  }
}

TEST_F(InFolder, ASecondRunIsRefused) {
  const Folder first(path, MPI_COMM_SELF);
  EXPECT_THROW(Folder(path, MPI_COMM_SELF), SharedError);
}

TEST_F(InFolder, AFailedWriteLeavesTheEarlierFile) {
  Folder folder(path, MPI_COMM_SELF);
  folder.write("summary.json", "earlier");
  std::filesystem::create_directory(path / ".argil-draft-summary.json");
  EXPECT_THROW(folder.write("summary.json", "later"), SharedError);
  std::string text;
  std::ifstream(path / "summary.json") >> text;
  EXPECT_EQ(text, "earlier");
}

} // namespace
} // namespace argil::output
