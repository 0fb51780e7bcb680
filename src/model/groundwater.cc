#include "model/groundwater.h"

#include "input/text.h"

#include <algorithm>

namespace argil::model {
namespace {

/// The first point of the segment that holds x, or null beyond the ends.
const Point *segment(const std::vector<Point> &points, double x) {
  const auto after = std::partition_point(points.begin(), points.end(),
                                          [&](const Point &point) { return point[0] <= x; });
  return after == points.begin() || after == points.end() ? nullptr : &*(after - 1);
}

} // namespace

double WaterTable::level(double x) const {
  if (points.empty())
    return -std::numeric_limits<double>::infinity();
  const Point *start = segment(points, x);
  if (!start)
    return x < points.front()[0] ? points.front()[1] : points.back()[1];
  return (*start)[1] +
         (x - (*start)[0]) * (start[1][1] - start[0][1]) / (start[1][0] - start[0][0]);
}

double WaterTable::inclination(double x) const {
  const Point *start = segment(points, x);
  return start ? (start[1][1] - start[0][1]) / (start[1][0] - start[0][0]) : 0;
}

double WaterTable::correction(double x) const {
  const double slope = corrects_inclination ? inclination(x) : 0;
  return 1 / (1 + slope * slope);
}

WaterTable WaterTable::capped_at(double ceiling) const {
  WaterTable capped = {{}, location, corrects_inclination};
  for (std::size_t i = 0; i < points.size(); ++i) {
    const auto [x, y] = points[i];
    if (const auto [last_x, last_y] = points[i == 0 ? 0 : i - 1];
        (last_y - ceiling) * (y - ceiling) < 0)
      capped.points.push_back({last_x + (x - last_x) * (ceiling - last_y) / (y - last_y), ceiling});
    capped.points.push_back({x, std::min(y, ceiling)});
  }
  return capped;
}

const FlowBoundary *Groundwater::first_source() const {
  auto found = std::ranges::find_if(boundaries,
                                    [](const FlowBoundary &one) { return one.head.has_value(); });
  if (found == boundaries.end())
    found = std::ranges::find_if(
        boundaries, [](const FlowBoundary &one) { return one.inflow > 0 || one.rainfall > 0; });
  return found == boundaries.end() ? nullptr : &*found;
}

const SoilWater &Groundwater::of_soil(unsigned soil) const {
  static const SoilWater plain;
  return soil < soils.size() ? soils[soil] : plain;
}

bool Groundwater::has_other_sources() const {
  return first_source() || drawdown || std::ranges::any_of(soils, &SoilWater::is_own_source);
}

void Groundwater::change(const FlowBoundary &boundary) {
  FlowBoundary merged = boundary;
  const auto is_same = [&](const FlowBoundary &other) {
    return input::same_name(other.name, boundary.name);
  };
  if (const auto earlier = std::ranges::find_if(boundaries, is_same); earlier != boundaries.end()) {
    const auto keep = [](auto &value, const auto &before) { value = value ? value : before; };
    if (!boundary.drain.value_or(false))
      keep(merged.head, earlier->head);
    if (!boundary.drain && !boundary.inflow && !boundary.rainfall)
      keep(merged.sealed, earlier->sealed);
    if (!boundary.head)
      keep(merged.drain, earlier->drain);
    keep(merged.inflow, earlier->inflow);
    keep(merged.rainfall, earlier->rainfall);
    boundaries.erase(earlier);
  }
  boundaries.push_back(std::move(merged));
}

} // namespace argil::model
