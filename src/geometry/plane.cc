#include "geometry/plane.h"

#include <fmt/format.h>

namespace argil::plane {

double signed_area(const std::vector<Point> &points, std::span<const unsigned> loop) {
  // Taken about a vertex, so that map coordinates cost no digits.
  double twice = 0;
  for (std::size_t i = 2; i < loop.size(); ++i)
    twice += cross(points[loop[i - 1]] - points[loop[0]], points[loop[i]] - points[loop[0]]);
  return twice / 2;
}

double perimeter(const std::vector<Point> &points, std::span<const unsigned> loop) {
  double length = 0;
  for (std::size_t i = 0; i < loop.size(); ++i)
    length += distance(points[loop[i]], points[loop[(i + 1) % loop.size()]]);
  return length;
}

double worst_corner(const std::vector<Point> &points, std::span<const unsigned> loop) {
  double worst = 1;
  for (std::size_t i = 0, n = loop.size(); i < n; ++i)
    worst = std::min(
        worst, corner_sine(points[loop[i]], points[loop[(i + 1) % n]], points[loop[(i + 2) % n]]));
  return worst;
}

std::array<Point, 2> bounding_box(const std::vector<Point> &points) {
  if (points.empty())
    return {};
  Point low = points.front();
  Point high = low;
  for (const Point &point : points)
    for (const int axis : {0, 1}) {
      low[axis] = std::min(low[axis], point[axis]);
      high[axis] = std::max(high[axis], point[axis]);
    }
  return {low, high};
}

double extent(const std::vector<Point> &points) {
  const auto [low, high] = bounding_box(points);
  return std::max(high[0] - low[0], high[1] - low[1]);
}

std::string describe(const Point &point) {
  return fmt::format("({:.10g}, {:.10g})", point[0], point[1]);
}

std::string describe(const Point &point, double size) {
  const int decimals = std::max(2 - static_cast<int>(std::floor(std::log10(size))), 0);
  return fmt::format("({0:.{2}f}, {1:.{2}f})", point[0], point[1], decimals);
}

} // namespace argil::plane
