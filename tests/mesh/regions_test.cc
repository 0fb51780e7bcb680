#include "mesh/meshing.h"
#include "support/scratch_folder.h"

#include <random>

namespace argil::mesh::test {
namespace {

const std::string base = "0,0; 30,0; 30,5; 0,5";

TEST(Regions, GiveOneMeshHoweverAPolygonIsTyped) {
  const CoarseMesh expected = mesh_of(regions({base, "0,5; 20,5; 10,12; 0,12"}));
  expect_sound(expected);
  EXPECT_NEAR(expected.area(), 150 + 105, 1e-9);
  expect_sides(expected, 30, 12, 5, 20 + std::sqrt(149));
  for (const char *polygon : {"0,12; 10,12; 20,5; 0,5", "10,12; 0,12; 0,5; 20,5",
                              "0,5; 20,5; 10,12; 0,12; 0,5", "0,5; 20,5; 20,5; 10,12; 0,12",
                              "0.0004,5.0003; 20,5; 10,12; 0,12", "0,5; 30,5; 20,5; 10,12; 0,12"})
    EXPECT_EQ(mesh_of(regions({base, polygon})).vertices, expected.vertices) << polygon;
}

TEST(Regions, MeetOnASlopingEdgeAtARoundedPoint) {
  const CoarseMesh mesh =
      mesh_of(regions({"0,0; 30,0; 30,2; 0,12", "10,8.667; 20,5.333; 20,12; 10,12"}));
  expect_sound(mesh);
  EXPECT_NEAR(mesh.area(), 260, 0.01);
}

TEST(Regions, AreRefusedWithTheLineAndThePlace) {
  const auto with = [](const char *polygon) { return refusal(regions({base, polygon})); };
  EXPECT_THAT(with("0,5; 10,5; 0,9; 10,9"), says("case.prm:7:", "crosses itself at (5, 7)"));
  EXPECT_THAT(with("0,5; 8,5; 4,7; 8,9; 0,9; 4,7"), says("case.prm:7:", "itself at (4, 7)"));
  EXPECT_THAT(with("5,4; 9,4; 9,9; 5,9"),
              says("case.prm:7:", "overlaps region r0 (line 4)", ", 5)"));
  EXPECT_THAT(with(base.c_str()), says("case.prm:7:", "overlaps"));
  EXPECT_THAT(with("0,5; 3,6; 6,7"), says("case.prm:7:", "no area"));
  EXPECT_THAT(with("0,5.5; 9,6; 0,9"), says("case.prm:7:", "not joined", "gap of 0.5"));
  EXPECT_THAT(with("9,5; 12,9; 6,9"), says("case.prm:7:", "touch only at (9, 5)"));
  EXPECT_THAT(with("0,5; 5,5; 15,5.05; 25,5; 30,5; 0,12"), says("case.prm:7:", "sliver"));
  EXPECT_THAT(with("0,5; 5,5; 25,5.05; 0,12"), says("case.prm:7:", "sliver", "(5, 5)"));
  EXPECT_THAT(refusal(regions({"1,1; 1,1; 1,1"})), says("case.prm:4:", "no area"));
  EXPECT_THAT(refusal(regions({})), says("case.prm:1:", "no region"));
}

TEST(Regions, OneInsideAnotherIsCutOutOfIt) {
  const std::tuple<const char *, double, double> cases[] = {{"5,1; 9,1; 9,3", 146, 4},
                                                            {"0,0; 9,0; 9,5; 0,5", 105, 45},
                                                            {"-1,-1; 31,-1; 31,6; -1,6", 150, 74}};
  for (const auto &[polygon, first, second] : cases) {
    const CoarseMesh mesh = mesh_of(regions({base, polygon}));
    EXPECT_NEAR(area_of(mesh, "r0"), first, 1e-9);
    EXPECT_NEAR(area_of(mesh, "r1"), second, 1e-9);
  }
}

TEST(Regions, MayLeaveAHole) {
  const CoarseMesh mesh = mesh_of(regions({base, "0,5; 10,5; 10,8; 14,5; 30,5; 30,12; 0,12"}));
  expect_sound(mesh, 1);
  expect_sides(mesh, 30, 12, 12, 30);
  EXPECT_NEAR(length_of(mesh, "holes"), 12, 1e-9);
  EXPECT_THAT(mesh.warnings, testing::ElementsAre(says("hole of area 6")));
}

TEST(Regions, ComeFromCsvFiles) {
  const argil::test::ScratchFolder folder;
  const auto body = [&](std::string_view table) {
    return fmt::format("set Type = regions\nsubsection Region a\nset Polygon file = {}\nend",
                       folder.write("my ground.csv", table).string());
  };
  EXPECT_NEAR(mesh_of(body("x;y\n0;0\n12,5;0\n0;4\n")).area(), 25, 1e-9);
  EXPECT_THAT(refusal(body("x;y\n0;0\n12,5;O\n0;4\n")), says("case.prm:4:", "my ground.csv:3:"));
  EXPECT_THAT(refusal(body("0,0\n1,1\n")), says("case.prm:4:", "fewer than three"));
  std::string long_table;
  for (int row = 0; row <= 10'000; ++row)
    long_table += fmt::format("{},{}\n", row, row % 2);
  EXPECT_THAT(refusal(body(long_table)), says("limit of 10000 points"));
}

/// Layers between wavy lines, some very thin and some pinching out, under random loads.
TEST(Regions, RandomLayersMeshSoundly) {
  std::mt19937 random(4);
  const auto uniform = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  for (int trial = 0; trial < 150; ++trial) {
    std::vector<double> xs = {trial % 2 == 0 ? 0 : 500'000.0};
    for (unsigned count = 2 + random() % 7; count > 0; --count)
      xs.push_back(xs.back() + uniform(1, 25));
    std::vector<double> lower(xs.size(), 0);
    std::vector<std::string> polygons;
    std::vector<double> areas;
    for (unsigned layer = 0, layers = 1 + random() % 4; layer < layers; ++layer) {
      const double scale = layer == 0 ? 10 : std::pow(10, uniform(-1.3, 1));
      const std::size_t reach =
          layer > 0 && random() % 2 == 0 ? 1 + random() % xs.size() : xs.size();
      std::vector<double> upper = lower;
      for (std::size_t i = 0; i < reach; ++i)
        upper[i] += scale * uniform(0.4, 1.5);
      std::string top;
      std::string bottom;
      areas.push_back(0);
      for (std::size_t i = 0; i < xs.size(); ++i) {
        top += fmt::format("{}, {};", xs[i], upper[i]);
        bottom.insert(0, fmt::format("{}, {};", xs[i], lower[i]));
        if (i > 0)
          areas.back() +=
              (xs[i] - xs[i - 1]) * (upper[i] + upper[i - 1] - lower[i] - lower[i - 1]) / 2;
      }
      polygons.push_back(top + bottom);
      lower = upper;
    }
    SCOPED_TRACE(regions(polygons));
    const CoarseMesh mesh =
        mesh_of(regions(polygons), {{uniform(xs[0], xs.back()), uniform(xs[0], xs.back())}});
    expect_sound(mesh);
    EXPECT_LT(mesh.cells.size(), 4000);
    EXPECT_NEAR(length_of(mesh, "bottom"), xs.back() - xs[0], 1e-6);
    EXPECT_NEAR(length_of(mesh, "left"), lower[0], 1e-6);
    for (std::size_t layer = 0; layer < areas.size(); ++layer)
      EXPECT_NEAR(area_of(mesh, fmt::format("r{}", layer)), areas[layer], 1e-6 * areas[layer]);
  }
}

/// On a small grid, polygons touch and overlap in every degenerate way.
TEST(Regions, RandomPolygonsAreRefusedOrMeshSoundly) {
  std::mt19937 random(5);
  int accepted = 0;
  for (int trial = 0; trial < 5000; ++trial) {
    std::vector<std::string> polygons(1 + (trial % 10 == 0 ? 0 : 1 + random() % 2));
    for (std::string &polygon : polygons)
      for (unsigned count = 3 + random() % 3; count > 0; --count) {
        const unsigned place = random() % 16;
        polygon += fmt::format("{}, {};", place % 4, place / 4);
      }
    SCOPED_TRACE(regions(polygons));
    try {
      const CoarseMesh mesh = mesh_of(regions(polygons));
      EXPECT_GT(worst_corner_of(mesh), 0);
      // The area of a polygon with whole coordinates is a multiple of a half.
      EXPECT_NEAR(std::remainder(mesh.area(), 0.5), 0, 1e-9);
      ++accepted;
    } catch (const input::InputError &fault) {
      EXPECT_THAT(fault.what(), testing::Not(says("could not be meshed")));
    }
  }
  EXPECT_GT(accepted, 200);
}

} // namespace
} // namespace argil::mesh::test
