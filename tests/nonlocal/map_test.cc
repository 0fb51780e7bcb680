#include "nonlocal/map.h"

#include "base/parallel.h"

#include <gtest/gtest.h>

#include <functional>
#include <numbers>
#include <random>

namespace argil::nonlocal {
namespace {

using Field = std::function<double(const Point &)>;
constexpr double pi = std::numbers::pi;

struct Cloud {
  std::vector<Point> positions;
  std::vector<double> volumes;

  /// The Gauss points of a grid of cells on the unit square, through a map that gives a place and
  /// its Jacobian.
  Cloud(int across, int up, const std::function<std::array<double, 3>(double, double)> &map) {
    const double places[] = {0.5 - std::sqrt(0.15), 0.5, 0.5 + std::sqrt(0.15)};
    const double shares[] = {5 / 18.0, 8 / 18.0, 5 / 18.0};
    for (int j = 0; j < 3 * up; ++j)
      for (int i = 0; i < 3 * across; ++i) {
        const auto [x, y, jacobian] = map((std::floor(i / 3.0) + places[i % 3]) / across,
                                          (std::floor(j / 3.0) + places[j % 3]) / up);
        if (jacobian > 0) {
          positions.push_back({x, y});
          volumes.push_back(jacobian * shares[i % 3] * shares[j % 3] / (across * up));
        }
      }
  }
};

Cloud rectangle(double width, double height, int across, int up, double left = 0) {
  return {across, up, [=](double s, double t) {
            return std::array{left + width * s, height * t, width * height};
          }};
}

std::vector<Wall> polygon(const std::vector<Point> &corners) {
  std::vector<Wall> walls;
  walls.reserve(corners.size());
  for (std::size_t i = 0; i < corners.size(); ++i)
    walls.push_back({corners[i], corners[(i + 1) % corners.size()]});
  return walls;
}

/// Deals the points out to the ranks in strips, and gathers the averages.
std::vector<double> mapped(const Region &region, const Cloud &cloud, const Field &field,
                           bool lumping = true) {
  const std::size_t all = cloud.positions.size();
  const std::size_t ranks = parallel::size(MPI_COMM_WORLD);
  const std::size_t first = all * parallel::rank(MPI_COMM_WORLD) / ranks;
  const std::size_t count = all * (parallel::rank(MPI_COMM_WORLD) + 1) / ranks - first;
  const Map map(region, std::span(cloud.positions).subspan(first, count),
                std::span(cloud.volumes).subspan(first, count), MPI_COMM_WORLD, lumping);
  std::vector<double> values(all, 0.0);
  for (std::size_t point = first; point < first + count; ++point)
    values[point] = field(cloud.positions[point]);
  map.average(std::span(values).subspan(first, count), std::span(values).subspan(first, count));
  parallel::reduce(values, MPI_SUM, MPI_COMM_WORLD);
  return values;
}

using Hidden = std::function<bool(const Point &, const Point &)>;

/// The greatest difference from the plain sum over `sources`, as a share of the greatest average.
double error(const std::vector<double> &averages, const Cloud &cloud, const Cloud &sources,
             double length, const Field &field, const Hidden &hidden = nullptr) {
  std::vector<double> values;
  std::ranges::transform(sources.positions, std::back_inserter(values), field);
  double worst = 0;
  double greatest = 0;
  for (std::size_t i = 0; i < averages.size(); i += 1 + averages.size() / 1499) {
    double above = 0;
    double below = 0;
    for (std::size_t j = 0; j < values.size(); ++j) {
      const double x = cloud.positions[i][0] - sources.positions[j][0];
      const double y = cloud.positions[i][1] - sources.positions[j][1];
      if (x * x + y * y > 9 * length * length ||
          (hidden && hidden(cloud.positions[i], sources.positions[j])))
        continue;
      const double r = std::sqrt(x * x + y * y);
      const double share = r * std::exp(-r * r / (length * length)) * sources.volumes[j];
      above += share * values[j];
      below += share;
    }
    worst = std::max(worst, std::abs(averages[i] - above / below));
    greatest = std::max(greatest, std::abs(above / below));
  }
  return worst / greatest;
}

Field band(double angle, double offset, double width) {
  return [=](const Point &point) {
    const double distance = point[0] * std::cos(angle) + point[1] * std::sin(angle) - offset;
    return std::exp(-distance * distance / (width * width));
  };
}

const Region box{1, polygon({{0, 0}, {8, 0}, {8, 8}, {0, 8}}), {}, {4, 4}};

TEST(Map, WithoutLumpingIsThePlainSum) {
  const Cloud cloud = rectangle(8, 8, 16, 16);
  const Field rough = [](const Point &point) { return std::sin(1e3 * point[0] * point[1]); };
  EXPECT_LT(error(mapped(box, cloud, rough, false), cloud, cloud, 1, rough), 1e-4);
}

TEST(Map, LumpingErrsByUnderHalfAPercentOnBandsAsWideAsACell) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> share(0, 1);
  for (const int cells : {15, 16, 24, 40})
    for (const double width : {0.15, 0.4, 1.0}) {
      const Cloud cloud = rectangle(8, 8, cells, cells);
      const Field field = band(width == 0.4 ? 0 : share(random), 3 + share(random), width);
      const double found = error(mapped(box, cloud, field), cloud, cloud, 1, field);
      const bool thinner_than_a_cell = 2 * width < 8.0 / cells;
      EXPECT_LT(found, thinner_than_a_cell ? 0.01 : 0.005) << cells << " cells, width " << width;
    }
}

TEST(Map, GivesTheSameWhereOnlySomeAveragesAreWanted) {
  const Cloud cloud = rectangle(8, 8, 24, 24);
  std::vector<double> values;
  std::ranges::transform(cloud.positions, std::back_inserter(values), band(0.7, 5, 0.5));
  std::vector<char> wanted(values.size());
  for (std::size_t point = 0; point < wanted.size(); ++point)
    wanted[point] = point % 211 == 0 ? 1 : 0;
  for (const bool lumping : {true, false}) {
    const Map map(box, cloud.positions, cloud.volumes, MPI_COMM_SELF, lumping);
    std::vector<double> all(values.size()), some(values.size());
    map.average(values, some, wanted);
    map.average(values, all);
    for (std::size_t point = 0; point < wanted.size(); point += 211)
      EXPECT_NEAR(some[point], all[point], 1e-14) << point;
  }
}

TEST(Map, KeepsAUniformFieldUpToTheBoundary) {
  for (const int cells : {1, 5, 30})
    for (const double value :
         mapped(box, rectangle(8, 8, cells, cells), [](const Point &) { return 0.7; }))
      ASSERT_NEAR(value, 0.7, 1e-13);
}

TEST(Map, DoesNotReachOverASlit) {
  // Off the lines of the mesh, so that no line of sight grazes it exactly.
  constexpr double tip = 2.0113;
  const Cloud cloud(32, 32, [](double s, double t) {
    return std::array{8 * s, 8 * t, std::abs(8 * s - 4.3) < 0.05 && t > 0.25 ? 0.0 : 64.0};
  });
  Region region = box;
  region.walls =
      polygon({{0, 0}, {8, 0}, {8, 8}, {4.34, 8}, {4.34, tip}, {4.26, tip}, {4.26, 8}, {0, 8}});
  const Field left = [](const Point &point) { return point[0] < 4.3 ? 1.0 : 0.0; };
  const std::vector<double> averages = mapped(region, cloud, left);
  for (std::size_t point = 0; point < averages.size(); ++point)
    if (cloud.positions[point][1] > 6.5) {
      ASSERT_NEAR(averages[point], left(cloud.positions[point]), 1e-12);
    }
  const Hidden hidden = [](const Point &a, const Point &b) {
    const auto passes = [&](double x) {
      return (a[0] < x) != (b[0] < x) && a[1] + (b[1] - a[1]) * (x - a[0]) / (b[0] - a[0]) > tip;
    };
    return passes(4.26) || passes(4.34);
  };
  EXPECT_LT(error(averages, cloud, cloud, 1, left, hidden), 0.005);
}

TEST(Map, AQuarterOfARingWithMirrorsIsTheWholeRing) {
  const auto ring = [](int quarters) {
    return Cloud(16, 32 * quarters, [=](double s, double t) {
      const double radius = 4.5 * std::pow(2.0, s);
      const double angle = t * quarters * pi / 2;
      return std::array{radius * std::cos(angle), radius * std::sin(angle),
                        radius * radius * std::log(2.0) * quarters * pi / 2};
    });
  };
  Region region{1, {}, {{0, 0}, {1, 0}}};
  const auto on_hole = [](int i) {
    return Point{4.5 * std::cos(i * pi / 128), 4.5 * std::sin(i * pi / 128)};
  };
  for (int i = 0; i < 64; ++i)
    region.walls.push_back({on_hole(i + 1), on_hole(i)});
  const Field field = [](const Point &point) {
    return band(0.3, 4.6, 0.4)({std::abs(point[0]), std::abs(point[1])});
  };
  const Hidden hidden = [](const Point &a, const Point &b) {
    const Point along = {b[0] - a[0], b[1] - a[1]};
    const double share =
        -(a[0] * along[0] + a[1] * along[1]) / (along[0] * along[0] + along[1] * along[1]);
    return share > 0 && share < 1 &&
           std::hypot(a[0] + share * along[0], a[1] + share * along[1]) < 4.5;
  };
  const Cloud quarter = ring(1);
  const double found = error(mapped(region, quarter, field), quarter, ring(4), 1, field, hidden);
  EXPECT_LT(found, 0.005);
}

TEST(Map, AStripBetweenTwoMirrorsHasNoSides) {
  const Cloud strip = rectangle(0.75, 8, 3, 32);
  const Field field = band(pi / 2, 1, 0.5);
  const Region region{1, {}, {{0, 0}, {0, 0.75}}};
  EXPECT_LT(error(mapped(region, strip, field), strip, rectangle(9, 8, 36, 32, -4.5), 1, field),
            0.005);
}

TEST(Map, APointWithNoNeighbourKeepsItsValue) {
  const Cloud cloud = rectangle(8, 8, 2, 2);
  const std::vector<double> averages =
      mapped({1e-3}, cloud, [](const Point &point) { return point[0]; });
  for (std::size_t point = 0; point < averages.size(); ++point)
    EXPECT_EQ(averages[point], cloud.positions[point][0]);
}

TEST(Map, TakesNoMoreMemoryForEachPointOnAFinerMesh) {
  const auto bytes_for_each = [](int cells) {
    const Cloud cloud = rectangle(8, 8, cells, cells);
    return Map(box, cloud.positions, cloud.volumes, MPI_COMM_SELF).bytes() / cloud.volumes.size();
  };
  EXPECT_LT(bytes_for_each(96), bytes_for_each(24));
  EXPECT_LT(bytes_for_each(96), 250);
}

TEST(Map, ReceivesOnlyThePointsNearItsOwn) {
  const int rank = parallel::rank(MPI_COMM_WORLD);
  const Cloud cloud = rectangle(40, 2, 40, 2, 40.0 * rank);
  const Map map({1}, cloud.positions, cloud.volumes, MPI_COMM_WORLD);
  const int neighbours = (rank > 0 ? 1 : 0) + (rank + 1 < parallel::size(MPI_COMM_WORLD) ? 1 : 0);
  // A length of 1 holds 18 points.
  EXPECT_GE(map.halo_size(), neighbours * 3 * 18);
  EXPECT_LE(map.halo_size(), neighbours * 5 * 18);
}

} // namespace
} // namespace argil::nonlocal
