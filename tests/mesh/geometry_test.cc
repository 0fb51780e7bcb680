#include "mesh/meshing.h"

namespace argil::mesh::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

std::string slope(double angle, double depth, double crest, double toe, double height = 10) {
  return fmt::format(
      "set Type = slope\nset Height = {}\nset Angle = {}\nset Foundation depth = {}\n"
      "set Crest length = {}\nset Toe length = {}\n",
      height, angle, depth, crest, toe);
}

std::string boundary(const char *name, const char *polyline) {
  return fmt::format("subsection Boundary {}\nset Polyline = {}\nend\n", name, polyline);
}

/// The shortest edge at a vertex; infinity if there is no vertex here.
double size_at(const CoarseMesh &mesh, const Point &point) {
  double size = INFINITY;
  for (const CoarseMesh::Edge &edge : mesh.edges)
    for (const unsigned vertex : edge.vertices)
      if (plane::distance(mesh.vertices[vertex], point) < 1e-9)
        size = std::min(size, length_of(mesh, edge));
  return size;
}

TEST(Slope, HasItsAreaAndItsSides) {
  const CoarseMesh mesh = mesh_of(slope(45, 5, 15, 10));
  expect_sound(mesh);
  EXPECT_NEAR(mesh.area(), 35 * 5 + 20 * 10, 1e-9);
  expect_sides(mesh, 35, 15, 5, 25 + 10 * std::sqrt(2));
  EXPECT_EQ(mesh.bounding_box(), (std::array<Point, 2>{{{0, 0}, {35, 15}}}));
  EXPECT_LT(2 * size_at(mesh, {25, 5}), size_at(mesh, {0, 0}));
  EXPECT_THAT(mesh.warnings, IsEmpty());
}

TEST(Slope, NeverSupportsItsFace) {
  expect_sides(mesh_of(slope(90, 5, 20, 0)), 20, 15, 5, 30);
  expect_sides(mesh_of(slope(90, 0, 20, 0)), 20, 10, 0, 30);
  expect_sides(mesh_of(slope(45, 0, 20, 0)), 30, 10, 0, 20 + 10 * std::sqrt(2));
  EXPECT_THAT(mesh_of(slope(89, 0, 20, 0)).warnings, IsEmpty());
  EXPECT_THAT(mesh_of(slope(45, 0, 20, 5)).warnings, ElementsAre(says("case.prm:7:", "no effect")));
}

TEST(Slope, IsCoarseAndWellShapedAtAnyAngle) {
  for (int angle = 10; angle <= 90; angle += 5) {
    const CoarseMesh mesh =
        mesh_of(fmt::format("set Type = slope\nset Height = 7\nset Angle = {}", angle));
    expect_sound(mesh);
    EXPECT_LT(mesh.cells.size(), 300) << angle;
    EXPECT_GT(worst_corner_of(mesh), 0.15) << angle;
  }
}

TEST(Slope, RefusesOrWarnsOfImplausibleValues) {
  EXPECT_THAT(refusal(slope(91, 5, 15, 10)), says("case.prm:4:", "at most 90"));
  EXPECT_THAT(refusal(slope(45, 5, 150'000, 10)), says("case.prm:3:", "units"));
  EXPECT_THAT(mesh_of(slope(0.52, 5, 15, 10)).warnings, ElementsAre(says("radians")));
  EXPECT_THAT(refusal("set Type = slop"), says("case.prm:2:", "mean \"slope\""));
}

TEST(Meshing, DoesNotDependOnUnitsOrOrigin) {
  const auto moved = [](double scale, double x, double y) {
    std::string polygon;
    for (const Point &p :
         std::vector<Point>{{0, 0}, {50.3, 0}, {50.3, 5.1}, {33.7, 5.1}, {20.2, 14.9}, {0, 14.9}})
      polygon += fmt::format("{}, {};", x + scale * p[0], y + scale * p[1]);
    return mesh_of(regions({polygon}));
  };
  const CoarseMesh plain = moved(1, 0, 0);
  for (const auto &[scale, x, y] :
       {std::array{1.0, 0.0, 0.0}, {1e3, 0, 0}, {1, 500'000, 5'400'000}}) {
    const CoarseMesh mesh = moved(scale, x, y);
    ASSERT_EQ(mesh.vertices.size(), plain.vertices.size());
    for (std::size_t i = 0; i < mesh.vertices.size(); ++i)
      EXPECT_LT(
          plane::distance({(mesh.vertices[i][0] - x) / scale, (mesh.vertices[i][1] - y) / scale},
                          plain.vertices[i]),
          1e-8);
  }
}

TEST(Meshing, PutsGradedVerticesAtLoadEdges) {
  const CoarseMesh mesh = mesh_of(slope(45, 5, 15, 10), {{4.3, 9, 17, -5, 0, 99}});
  expect_sound(mesh);
  for (const Point &edge : {Point{4.3, 15}, {9, 15}, {17, 13}})
    EXPECT_LT(size_at(mesh, edge), 2);
}

TEST(Meshing, KeepsToTheSizesThatAreGiven) {
  std::string body = regions({"0,0; 20,0; 20,5; 0,5", "0,5; 20,5; 20,10; 0,10"});
  body += "set Mesh size = 1\nsubsection Region r1\nset Mesh size = 0.25\nend\n";
  const CoarseMesh mesh = mesh_of(body);
  // Gmsh aims at a size: the mean keeps to it, and no edge is twice as long.
  const std::array<double, 2> sizes = {1, 0.25};
  std::array<double, 2> excess{};
  for (const CoarseMesh::Edge &edge : mesh.edges) {
    const unsigned zone = mesh.cells[edge.cells[0]].zone;
    EXPECT_LT(length_of(mesh, edge), 2 * sizes[zone]);
    excess[zone] += length_of(mesh, edge) - sizes[zone];
  }
  EXPECT_THAT(excess, testing::Each(testing::Lt(0)));
  EXPECT_THAT(refusal(slope(45, 5, 15, 10) + "set Mesh size = 1 mm"), says("case.prm:8:", "limit"));
}

TEST(Meshing, KeepsThinLayersBoundedAndSquare) {
  for (const double thickness : {0.5, 0.05, 0.002}) {
    const CoarseMesh mesh = mesh_of(
        regions({"0,0; 60,0; 60,5; 0,5", fmt::format("0,5; 60,5; 60,{0}; 0,{0}", 5 + thickness),
                 fmt::format("0,{0}; 60,{0}; 60,9; 40,9; 20,19; 0,19", 5 + thickness)}));
    expect_sound(mesh);
    EXPECT_NEAR(area_of(mesh, "r1"), 60 * thickness, 1e-9);
    EXPECT_LT(mesh.cells.size(), 800);
    EXPECT_GT(worst_corner_of(mesh), 0.2);
  }
}

TEST(Rectangle, IsAGridWithLinesWhereTheyAreNeeded) {
  const std::string body = "set Type = rectangle\nset Width = 4\nset Height = 2\n";
  EXPECT_EQ(mesh_of(body).cells.size(), 14 * 7);
  const CoarseMesh mesh =
      mesh_of(body + "set Cells = 4, 2\n" + boundary("footing", "0, 2; 1.1, 2"), {{2.5}});
  expect_sound(mesh);
  expect_sides(mesh, 4, 2, 2, 4);
  EXPECT_EQ(mesh.cells.size(), 5 * 2);
  EXPECT_DOUBLE_EQ(length_of(mesh, "Footing"), 1.1);
  EXPECT_DOUBLE_EQ(size_at(mesh, {2.5, 2}), 0.5);
  EXPECT_THAT(refusal(body + "set Cells = 9000, 9000"), says("limit"));
}

TEST(Boundaries, TakeTheUndersideButNoOverhang) {
  expect_sides(mesh_of(regions({"0,8; 6,0; 14,0; 20,8; 20,10; 0,10"})), 28, 2, 2, 20);
  expect_sides(mesh_of(regions({"0,0; 15,0; 15,2; 30,2; 30,9; 0,9"})), 32, 9, 7, 30);
  const std::string cliff = regions({"0,0; 20,0; 20,5; 23,5; 26,9; 0,9"});
  const std::string short_nose = regions({"0,0; 20,0; 20,5; 23,5; 23,9; 0,9"});
  const std::string free_ends = "set Free ends = true\n";
  EXPECT_THAT(refusal(short_nose), says("overhang", "(23, 5)", "Free ends"));
  expect_sides(mesh_of(short_nose + free_ends), 20, 9, 0, 35);
  expect_sides(mesh_of(cliff + free_ends), 20, 9, 0, 39);
  const CoarseMesh on_rock = mesh_of(cliff + boundary("Bottom", "0,0; 20,0; 20,5; 23,5; 26,9"));
  expect_sides(on_rock, 33, 9, 0, 26);
  EXPECT_THAT(on_rock.warnings, IsEmpty());
  // A notch in a cliff that stands on a foundation.
  expect_sides(mesh_of(regions({"0,0; 30,0; 30,3; 15,3; 15,5; 18,5; 18,9; 0,9"})), 30, 9, 3, 42);
}

TEST(Boundaries, AskWhetherASideThatLeansIsAFace) {
  const std::string leaning = regions({"0,0; 30,0; 30,5; 0.4,9"});
  EXPECT_THAT(refusal(leaning), says("(0, 0)", "Boundary left", "Free ends"));
  EXPECT_THAT(mesh_of(leaning + "set Free ends = true\n").boundary("left")->edges, IsEmpty());
  EXPECT_NEAR(length_of(mesh_of(leaning + boundary("left", "0,0; 0.4,9")), "left"), 9.009, 1e-3);
}

TEST(Boundaries, KeepASideThatLeansByLessThanADegree) {
  const CoarseMesh slightly = mesh_of(regions({"0.04,0; 30,0; 29.97,5; 0,9; 0.02,4"}));
  EXPECT_THAT(slightly.warnings, IsEmpty());
  const auto edges = [](const CoarseMesh &mesh, const char *name) {
    return mesh.boundary(name)->edges.size();
  };
  EXPECT_GT(edges(slightly, "left"), 1);
  EXPECT_GT(edges(slightly, "right"), 0);
  EXPECT_GT(edges(mesh_of(regions({"0,0; 30,0; 30,5; 0.1,9"})), "left"), 0);
}

TEST(Boundaries, FollowPolylines) {
  const std::string body = regions({"0,0; 20,0; 20,5; 0,5", "0,5; 12,5; 9,9; 0,9"});
  const CoarseMesh mesh = mesh_of(body + boundary("road", "2.5, 9; 9, 9; 10.5, 7") +
                                  boundary("contact", "12, 5; 1, 5"));
  EXPECT_NEAR(length_of(mesh, "road"), 9, 1e-9);
  EXPECT_NEAR(length_of(mesh, "contact"), 11, 1e-9);
  EXPECT_THAT(refusal(body + boundary("a", "0, 9; 5, 12")), says("case.prm:10:", "(5, 12)"));
  EXPECT_THAT(refusal(body + boundary("a", "0, 9; 20, 5")),
              says("case.prm:10:", "leaves the edges"));
}

TEST(Materials, GoByNameUnlessThereIsOnlyOne) {
  const std::string body = regions({"0,0; 9,0; 9,5; 0,5", "0,5; 9,5; 0,9"});
  const CoarseMesh mesh = mesh_of(body);
  const CoarseMesh named = mesh_of(body + "subsection Region r0\nset Material = clay\nend");
  EXPECT_THAT(assign_materials(mesh, {"R1", "spare", "r0"}), ElementsAre(2, 0));
  EXPECT_THAT(assign_materials(mesh, {"any"}), ElementsAre(0, 0));
  EXPECT_THAT(assign_materials(named, {"r1", "clay"}), ElementsAre(1, 0));
  const auto missing = [](const CoarseMesh &of, const std::vector<std::string> &materials) {
    return argil::test::message_of<input::InputError>([&] { assign_materials(of, materials); });
  };
  EXPECT_THAT(missing(mesh, {"r0", "sand"}), says("case.prm:6:", "subsection Material r1"));
  EXPECT_THAT(missing(named, {"klay"}), says("case.prm:10:", "mean \"klay\""));
}

TEST(CoarseMesh, SurvivesSerialization) {
  CoarseMesh mesh = mesh_of(slope(0.52, 5, 15, 10) + "set Material = глина");
  mesh.polar_centre = {1, 2};
  const CoarseMesh copy = deserialize(serialize(mesh));
  EXPECT_EQ(copy.vertices, mesh.vertices);
  EXPECT_EQ(copy.cells.back().vertices, mesh.cells.back().vertices);
  EXPECT_EQ(copy.edges.back().cells, mesh.edges.back().cells);
  EXPECT_EQ(copy.boundary("top")->edges, mesh.boundary("top")->edges);
  EXPECT_EQ(copy.zones[0].material, "глина");
  EXPECT_EQ(copy.zones[0].location.describe("x"), "case.prm:8: x");
  EXPECT_EQ(copy.polar_centre, mesh.polar_centre);
  EXPECT_EQ(copy.warnings, mesh.warnings);
}

TEST(CoarseMesh, HasTheExactAreaOfACurvedCell) {
  CoarseMesh mesh;
  mesh.vertices = {{1, 0}, {3, 0}, {0, 3}, {0, 1}};
  mesh.cells = {{{0, 1, 2, 3}, 0}};
  mesh.polar_centre = {0, 0};
  EXPECT_NEAR(mesh.area(), 2 * std::numbers::pi, 1e-13);
}

} // namespace
} // namespace argil::mesh::test
