#include "geometry/arrangement.h"

#include "geometry/lenses.h"
#include "geometry/linework.h"
#include "geometry/plane.h"
#include "geometry/soil_tops.h"

#include <fmt/format.h>

namespace argil::geometry {
using namespace plane;
namespace {

/// Of the section's size. A smaller shape on a layer with no soil is a symbol.
constexpr double largest_symbol = 0.005;
/// Of that size too: a contact is longer in x than the first of these, and a level line that passes
/// the section by more than the second is of a grid.
constexpr double shortest_contact = 0.05;
constexpr double longest_overshoot = 0.02;

/// Lines of a layer with no soil are fitted together only if they have no more points than this,
/// since the time grows with their square.
constexpr std::size_t most_fitted_points = 3000;

bool are_few(const std::vector<Polyline> &lines) {
  std::size_t points = 0;
  for (const Polyline &line : lines)
    points += line.points.size();
  return points <= most_fitted_points;
}

/// Whether nothing of the area is wider than the tolerance.
bool is_sliver(const Shape &area, double tolerance) {
  return Shape::united(area.polygons()).widened(-tolerance).is_empty();
}

void add_layer(const SoilLayer &soil, double tolerance, std::vector<Region> &closed,
               std::vector<Top> &tops) {
  Linework lines = sort_lines(soil.drawn->lines, tolerance);
  Region region = soil.region;
  std::vector<Shape> own;
  for (const Polyline &line : lines.closed) {
    const Shape area = Shape::polygon(line.points);
    // A line is often drawn twice.
    if (std::ranges::any_of(own, [&](const Shape &earlier) {
          return area.covers(earlier) && earlier.covers(area);
        }))
      continue;
    own.push_back(area);
    region.polygon = line.points;
    region.location = line.location;
    closed.push_back(region);
  }
  for (Polyline &line : lines.open)
    tops.push_back({std::move(line), &soil.region});
}

/// A hatch that only fills a region of its soil adds nothing.
void add_hatches(const SoilLayer &soil, const std::vector<Region> &drawn, double tolerance,
                 std::vector<Region> &closed) {
  std::vector<Shape> own;
  for (const Region &region : drawn)
    if (region.zone.name == soil.region.zone.name)
      own.push_back(Shape::polygon(region.polygon));
  for (const std::vector<Polyline> &hatch : soil.drawn->hatches) {
    const Shape area = area_of_hatch(hatch);
    if (!own.empty() && is_sliver(area - Shape::united(own), tolerance))
      continue;
    Region region = soil.region;
    region.location = hatch.front().location;
    add_area(region, area, closed);
    own.push_back(area);
  }
}

/// With the lines of one of the spare layers as the outline, if the tops need one.
std::vector<Region> divide(const std::vector<Region> &closed, const std::vector<Top> &tops,
                           const std::vector<const DrawingLayer *> &spare, double tolerance,
                           const DrawingLayer *&outline) {
  // GEOS would mend a polygon that crosses itself.
  for (const Region &region : closed)
    check_layout(join_regions({region}), {region});
  try {
    return divide_by_tops(closed, tops, {}, tolerance);
  } catch (const input::InputError &) {
    std::vector<Region> regions;
    std::exception_ptr fault = std::current_exception();
    for (const DrawingLayer *layer : spare) {
      if (layer->lines.empty() || !are_few(layer->lines))
        continue;
      try {
        regions = divide_by_tops(closed, tops, layer->lines, tolerance);
      } catch (const input::InputError &) {
        // The only spare layer was most likely meant as the outline.
        fault = spare.size() == 1 ? std::current_exception() : fault;
        continue;
      }
      if (outline)
        throw input::ValueError(fmt::format("both layer {} and layer {} could be the outline. Name "
                                            "one under Ignored layers.",
                                            outline->name, layer->name));
      outline = layer;
    }
    if (!outline)
      std::rethrow_exception(fault);
    return regions;
  }
}

} // namespace

Arrangement arrange(const std::vector<SoilLayer> &soils,
                    const std::vector<const DrawingLayer *> &spare, double tolerance) {
  Arrangement found;
  std::vector<Region> closed;
  std::vector<Top> tops;
  for (const SoilLayer &soil : soils)
    add_layer(soil, tolerance, closed, tops);
  const std::vector<Region> drawn = closed;
  for (const SoilLayer &soil : soils)
    add_hatches(soil, drawn, tolerance, closed);
  if (!closed.empty())
    found.widest_gap = close_gaps(closed, tolerance);
  const std::vector<Region> lenses = take_lenses(closed);
  found.regions = tops.empty() ? closed : divide(closed, tops, spare, tolerance, found.outline);
  insert_lenses(found.regions, lenses);
  for (const Top &top : tops)
    if (std::ranges::none_of(found.regions, [&](const Region &region) {
          return region.zone.name == top.soil->zone.name;
        }))
      throw input::InputError(
          top.line.location,
          fmt::format(
              "no ground lies below the lines of layer {} alone, so its soil would be "
              "missing. Draw it as a closed line, or lower the Gap tolerance if it is thin.",
              top.soil->zone.name));
  return found;
}

std::optional<Polyline> unclaimed_soil(const DrawingLayer &layer,
                                       const std::vector<Region> &regions, double tolerance) {
  std::vector<Shape> areas;
  std::vector<Shape> rings;
  std::vector<Point> all;
  for (const Region &region : regions) {
    areas.push_back(Shape::polygon(region.polygon));
    rings.push_back(areas.back().border());
    all.insert(all.end(), region.polygon.begin(), region.polygon.end());
  }
  const Shape ground = Shape::united(areas);
  const Shape outline = ground.border();
  const Shape borders = Shape::united(rings).widened(2 * tolerance);
  const double size = extent(all);
  const double least = largest_symbol * size;
  const auto leaves_borders = [&](const Shape &line) { return (line - borders).length() > least; };
  // A frame stands clear of the ground that it holds.
  const auto is_unclaimed = [&](const Shape &area, const Polyline &line) {
    return extent(line.points) > least && !area.is_empty() &&
           area.border().distance_to(ground) <= tolerance && leaves_borders(area.border());
  };
  for (const std::vector<Polyline> &hatch : layer.hatches)
    if (is_unclaimed(area_of_hatch(hatch), hatch.front()))
      return hatch.front();
  Linework lines;
  if (are_few(layer.lines))
    lines = sort_lines(layer.lines, tolerance);
  else
    for (const Polyline &line : layer.lines)
      if (extent(line.points) > least)
        (line.is_closed ? lines.closed : lines.open).push_back(line);
  for (const Polyline &line : lines.closed)
    if (line.points.size() > 2 && is_unclaimed(Shape::polygon(line.points), line))
      return line;
  const auto ends_at = [&](const std::vector<Point> &points, const Shape &place) {
    return std::max(place.distance_to(Shape::point(points.front())),
                    place.distance_to(Shape::point(points.back()))) <= tolerance;
  };
  const std::array box = bounding_box(all);
  const auto cuts_a_region = [&](const std::vector<Point> &piece) {
    return ends_at(piece, borders) &&
           std::abs(piece.back()[0] - piece.front()[0]) > shortest_contact * size;
  };
  for (const Polyline &line : lines.open) {
    const auto [low, high] = bounding_box(line.points);
    const bool is_grid =
        high[1] - low[1] < tolerance &&
        std::max(box[0][0] - low[0], high[0] - box[1][0]) > longest_overshoot * size;
    if ((ends_at(line.points, outline) && leaves_borders(shape_of(line))) ||
        (!is_grid &&
         std::ranges::any_of(((shape_of(line) - borders) & ground).chains(), cuts_a_region)))
      return line;
  }
  return std::nullopt;
}

} // namespace argil::geometry
