#include "geometry/layout.h"
#include "geometry/plane.h"

#include <map>
#include <set>

namespace argil::geometry {

using namespace plane;

namespace {

/// A line that passes nearer to a vertex than so many tolerances goes through it, which spares
/// the mesh a sliver.
constexpr double snapping = 5;

std::optional<unsigned> region_at(const Layout &layout, const Point &point) {
  for (unsigned region = 0; region < layout.loops.size(); ++region)
    if (layout.contains(region, point))
      return region;
  return std::nullopt;
}

bool has_vertex_near(const Layout &layout, const Point &point, double reach) {
  return std::ranges::any_of(layout.points,
                             [&](const Point &other) { return distance(other, point) <= reach; });
}

/// On a segment if one is within reach, and else inside a region. Nothing is added outside.
void add_vertex(Layout &layout, const Point &point, double reach) {
  if (has_vertex_near(layout, point, reach))
    return;
  layout.insert_vertex(point, reach);
  if (!has_vertex_near(layout, point, reach) && region_at(layout, point))
    layout.points.push_back(point);
}

void add_line(Layout &layout, const Point &from, const Point &to) {
  const double reach = snapping * layout.tolerance;
  add_vertex(layout, from, reach);
  add_vertex(layout, to, reach);
  for (const Layout::Segment &segment : layout.segments())
    if (const auto fraction =
            crossing(from, to, layout.points[segment.ends[0]], layout.points[segment.ends[1]]))
      add_vertex(layout, between(from, to, *fraction), reach);

  std::map<double, unsigned> stops;
  for (unsigned vertex = 0; vertex < layout.points.size(); ++vertex)
    if (distance_to_segment(layout.points[vertex], from, to) <= reach)
      stops.emplace(fraction_along(layout.points[vertex], from, to), vertex);

  std::set<std::uint64_t> known;
  for (const Layout::Segment &segment : layout.segments())
    known.insert(edge_key(segment.ends[0], segment.ends[1]));
  for (auto stop = stops.begin(); stop != stops.end() && std::next(stop) != stops.end(); ++stop) {
    const Link ends = {stop->second, std::next(stop)->second};
    const auto region = region_at(layout, between(layout.points[ends[0]], layout.points[ends[1]]));
    if (region && !known.contains(edge_key(ends[0], ends[1])))
      layout.inner_lines.push_back({ends, {*region, *region}});
  }
}

} // namespace

void add_inner_lines(Layout &layout, const std::vector<std::vector<Point>> &polylines) {
  for (const std::vector<Point> &polyline : polylines)
    for (std::size_t i = 1; i < polyline.size(); ++i)
      add_line(layout, polyline[i - 1], polyline[i]);
}

} // namespace argil::geometry
