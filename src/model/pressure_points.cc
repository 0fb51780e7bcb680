#include "model/pressure_points.h"

#include "geometry/plane.h"
#include "input/csv.h"
#include "mesh/mesher.h"

#include <fmt/format.h>

#include <map>
#include <set>

namespace argil::model {

using namespace plane;
using input::InputError;
using input::Quantity;

namespace {

/// Points nearer than this fraction of their extent are one.
constexpr double same_place = 1e-6;

/// The pressure head in each row.
std::vector<double> read_pressure_heads(const input::CsvTable &table,
                                        const std::vector<Point> &places, double water_weight) {
  const auto pressure =
      table.find_column({"pore pressure", "pore water pressure", "pore-water pressure",
                         "water pressure", "pressure", "pwp", "u"});
  const auto pressure_head = table.find_column({"pressure head"});
  const auto head = table.find_column({"head", "total head", "piezometric level", "water level"});
  if (!pressure && !pressure_head && !head)
    throw InputError(
        table.header_location(),
        "no column gives the water. Name one \"pore pressure\", \"head\" or \"pressure head\".");
  std::vector<double> heads;
  for (std::size_t row = 0; row < table.row_count(); ++row)
    if (head)
      heads.push_back(table.number(row, *head, Quantity::length) - places[row][1]);
    else if (pressure_head)
      heads.push_back(table.number(row, *pressure_head, Quantity::length));
    else if (pressure)
      heads.push_back(table.number(row, *pressure, Quantity::stress) / water_weight);
  return heads;
}

} // namespace

PressurePoints::PressurePoints(const std::filesystem::path &file, input::Location location,
                               double water_weight)
    : location_(std::move(location)) {
  try {
    read(file, water_weight);
  } catch (const InputError &fault) {
    throw InputError(location_, fault.what());
  }
  std::set<std::array<unsigned, 2>> sides;
  std::vector<std::array<Point, 2>> boxes;
  for (const auto &[a, b, c] : triangles_) {
    boxes.push_back(bounding_box({points_[a], points_[b], points_[c]}));
    for (const auto &[from, to] : {std::array{a, b}, {b, c}, {c, a}})
      if (sides.erase({to, from}) == 0)
        sides.insert({from, to});
  }
  outline_.assign(sides.begin(), sides.end());
  boxes_.emplace(boxes);
}

void PressurePoints::read(const std::filesystem::path &file, double water_weight) {
  const input::CsvTable table = input::read_csv(file);
  if (table.row_count() < 3 || table.row_count() > max_points)
    throw InputError({file.string()}, fmt::format("the file has {} points. Give from 3 to {}.",
                                                  table.row_count(), max_points));
  const std::vector<Point> places = table.points();
  const std::vector<double> heads = read_pressure_heads(table, places, water_weight);
  const double size = extent(places);

  std::map<Point, std::size_t> rows;
  for (std::size_t row = 0; row < places.size(); ++row) {
    const Point scaled = (1 / (same_place * (size > 0 ? size : 1))) * (places[row] - places[0]);
    const auto [earlier, is_new] =
        rows.try_emplace({std::round(scaled[0]), std::round(scaled[1])}, row);
    if (is_new) {
      points_.push_back(places[row]);
      pressure_heads_.push_back(heads[row]);
    } else if (std::abs(heads[row] - heads[earlier->second]) > 1e-4 * size) {
      throw InputError(
          table.location(row),
          fmt::format("the point {} has another value in line {}. Delete one of the two.",
                      describe(places[row]), table.location(earlier->second).line));
    }
  }
  triangles_ = mesh::triangulate(points_);
  if (triangles_.empty())
    throw InputError({file.string()}, "the points lie in one line, so they cover no ground. Add "
                                      "more, or give a Piezometric line.");
}

PressurePoints::Value PressurePoints::nearest(const Point &place) const {
  for (const unsigned index : boxes_ ? boxes_->near(place) : std::vector<unsigned>()) {
    const auto &corners = triangles_[index];
    double area = 0;
    double sum = 0;
    double least = 0;
    for (unsigned i = 0; i < 3; ++i) {
      const double part =
          cross(points_[corners[(i + 1) % 3]] - place, points_[corners[(i + 2) % 3]] - place);
      area += part;
      sum += part * pressure_heads_[corners[i]];
      least = std::min(least, part);
    }
    if (least >= -1e-7 * area)
      return {place, sum / area};
  }
  Value best = {points_[0], pressure_heads_[0]};
  for (const auto &[from, to] : outline_) {
    const double fraction = std::clamp(fraction_along(place, points_[from], points_[to]), 0.0, 1.0);
    if (const Point foot = between(points_[from], points_[to], fraction);
        distance(foot, place) < distance(best.place, place))
      best = {foot, std::lerp(pressure_heads_[from], pressure_heads_[to], fraction)};
  }
  return best;
}

double PressurePoints::pressure_head(const Point &place) const {
  const Value value = nearest(place);
  return value.pressure_head + value.place[1] - place[1];
}

bool PressurePoints::covers(const Point &place, double reach) const {
  const Value value = nearest(place);
  const Point away = place - value.place;
  // Over the points and above their head, or beside them and far above it.
  return distance(place, value.place) <= reach ||
         away[1] - std::max(value.pressure_head, 0.0) >= std::abs(away[0]) / 2 ||
         (away[1] > std::abs(away[0]) && value.pressure_head <= away[1]);
}

} // namespace argil::model
