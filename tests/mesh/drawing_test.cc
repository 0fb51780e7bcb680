#include "geometry/dxf.h"
#include "geometry/plane.h"
#include "input/text.h"

#include <gmock/gmock.h>

#include <random>

namespace argil::geometry {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

/// From groups with spaces between them.
std::string dxf(const std::string &entities, const std::string &blocks = "") {
  return input::replace_all(input::squeeze("0 SECTION 2 BLOCKS " + blocks +
                                           " 0 ENDSEC 0 SECTION 2 ENTITIES " + entities +
                                           " 0 ENDSEC 0 EOF"),
                            " ", "\n");
}

std::vector<Polyline> lines_of(const std::string &entities, const std::string &blocks = "") {
  return parse_dxf(dxf(entities, blocks), "a.dxf").layers["a"].lines;
}

double area_of(const Polyline &line) {
  double area = 0;
  for (std::size_t index = 0; index < line.points.size(); ++index)
    area += plane::cross(line.points[index], line.points[(index + 1) % line.points.size()]) / 2;
  return area;
}

TEST(Drawing, ABulgeIsAnArcToTheRightAndAMirrorKeepsItOutside) {
  const std::string square =
      "0 LWPOLYLINE 8 A 90 999999999 70 1 10 0 20 0 42 1 10 2 20 0 10 2 20 2 10 0 20 2 ";
  const double exact = 4 + std::numbers::pi / 2;
  EXPECT_NEAR(area_of(lines_of(square).at(0)), exact, 0.005);
  EXPECT_NEAR(area_of(lines_of(square + "230 -1").at(0)), -exact, 0.005);
  EXPECT_EQ(plane::bounding_box(lines_of(square + "230 -1").at(0).points)[0][0], -2);
}

TEST(Drawing, LinesAndArcsInAnyOrderCloseIntoOneRegion) {
  const std::vector<Polyline> chains =
      chained(lines_of("0 LINE 8 A 10 0 20 0 11 0 21 1.0004 0 LINE 8 A 10 0 20 0 11 1 21 0 0 ARC 8 "
                       "A 10 0 20 0 40 1 50 0 51 90"),
              1e-3);
  ASSERT_EQ(chains.size(), 1U);
  EXPECT_TRUE(chains[0].is_closed);
  EXPECT_NEAR(std::abs(area_of(chains[0])), std::numbers::pi / 4, 0.002);
}

TEST(Drawing, AnInsertScalesTurnsAndRepeatsItsBlock) {
  const std::vector<Polyline> lines =
      lines_of("0 INSERT 8 A 2 B 10 10 20 20 41 2 42 2 50 90 70 2 44 5",
               "0 BLOCK 2 B 10 1 20 0 0 LINE 8 0 10 1 20 0 11 4 21 0 0 ENDBLK");
  ASSERT_EQ(lines.size(), 2U);
  EXPECT_LT(plane::distance(lines[0].points[1], {10, 26}), 1e-12);
  EXPECT_LT(plane::distance(lines[1].points[0], {10, 25}), 1e-12);
}

TEST(Drawing, RefusesWhatIsDamagedOrEndless) {
  const auto refusal = [](const char *words) {
    return ThrowsMessage<input::InputError>(HasSubstr(words));
  };
  EXPECT_THAT([] { lines_of("0 LINE 8 A 10 abc"); }, refusal("a.dxf:16: \"abc\""));
  EXPECT_THAT([] { lines_of("0 INSERT 2 B", "0 BLOCK 2 B 0 INSERT 2 B 0 ENDBLK"); },
              refusal("within each other"));
  EXPECT_THAT([] { lines_of("0 INSERT 2 B 70 9999 71 9999"); }, refusal("limit"));
  EXPECT_THAT([] { parse_dxf("0\nSECTION\n2\nENTITIES\n0\nLINE\n", "a.dxf"); },
              refusal("cut short"));
  EXPECT_TRUE(lines_of("0 LINE 8 " + std::string(5000, 'x') + " 11 1").empty());
}

TEST(Drawing, AnyDamageGivesLinesOrARefusal) {
  const std::string whole =
      dxf("0 LWPOLYLINE 8 A 90 3 70 1 10 0 20 0 42 1 10 2 20 0 10 2 20 2 0 POLYLINE 8 A 0 VERTEX "
          "10 1 20 1 0 VERTEX 10 2 20 1 0 SEQEND 0 INSERT 2 B 70 2",
          "0 BLOCK 2 B 0 ARC 40 1 50 0 51 90 0 ENDBLK");
  std::mt19937 random(1);
  unsigned accepted = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    std::string text = whole;
    for (int change = 0; change < 2; ++change)
      text[random() % text.size()] = "0123456789-e\nA"[random() % 14];
    try {
      for (const auto &[name, layer] : parse_dxf(text, "a.dxf").layers)
        for (const Polyline &line : chained(layer.lines, 1e-3))
          EXPECT_TRUE(std::isfinite(area_of(line)));
      ++accepted;
    } catch (const input::InputError &) {
    }
  }
  EXPECT_GT(accepted, 100U);
}

} // namespace
} // namespace argil::geometry
