#include "model/actions.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace argil::model {
namespace {

using input::number;
using input::Quantity;

const input::Key table{{"Water"},
                       "Table",
                       input::points(1),
                       input::no_default,
                       "The water table, from one side to the other. It goes on level beyond its "
                       "ends. Water above the ground presses on it. Without it the ground is dry."};
const input::Key water_weight{{"Water"},
                              "Unit weight",
                              number(Quantity::unit_weight, input::positive),
                              "9.81",
                              "Of water. Set it if the file is not in kN and m."};

const input::Key from_x{
    {"Surcharge *"}, "From x", number(Quantity::length), input::required, "Where the load begins."};
const input::Key to_x{
    {"Surcharge *"}, "To x", number(Quantity::length), input::required, "Where it ends."};
const input::Key surcharge_pressure{{"Surcharge *"},
                                    "Pressure",
                                    number(Quantity::stress, input::non_negative),
                                    input::required,
                                    "It acts normal to the ground surface."};

const input::Key horizontal{
    {"Earthquake"},
    "Horizontal coefficient",
    number(Quantity::ratio, input::from_to(-10, 10)),
    "0",
    "The pseudo-static force toward +x, as a fraction of the soil's weight."};
const input::Key vertical{{"Earthquake"},
                          "Vertical coefficient",
                          number(Quantity::ratio, input::from_below(-10, 1)),
                          "0",
                          "The same toward +y: a positive value lightens the soil."};

const std::vector<std::string> support_names = {"default", "fixed",   "roller",
                                                "fixed x", "fixed y", "free"};
const input::Key support{{"Boundary *"},
                         "Support",
                         input::choice(support_names),
                         "default",
                         "By default `bottom` is fixed, `left` and `right` have rollers, and the "
                         "rest is free. A roller needs a vertical or horizontal boundary."};
const input::Key boundary_pressure{{"Boundary *"},
                                   "Pressure",
                                   number(Quantity::stress),
                                   "0",
                                   "A pressure on this part of the outline."};

/// The first point of the segment that holds x, or null beyond the ends.
const mesh::Point *segment(const std::vector<mesh::Point> &points, double x) {
  const auto after = std::partition_point(points.begin(), points.end(),
                                          [&](const mesh::Point &point) { return point[0] <= x; });
  return after == points.begin() || after == points.end() ? nullptr : &*(after - 1);
}

} // namespace

double WaterTable::level(double x) const {
  if (points.empty())
    return -std::numeric_limits<double>::infinity();
  const mesh::Point *start = segment(points, x);
  if (!start)
    return x < points.front()[0] ? points.front()[1] : points.back()[1];
  return (*start)[1] +
         (x - (*start)[0]) * (start[1][1] - start[0][1]) / (start[1][0] - start[0][0]);
}

double WaterTable::inclination(double x) const {
  const mesh::Point *start = segment(points, x);
  return start ? (start[1][1] - start[0][1]) / (start[1][0] - start[0][0]) : 0;
}

double WaterTable::pressure(const mesh::Point &place) const {
  return unit_weight * std::max(level(place[0]) - place[1], 0.0);
}

double read_water_weight(input::Section &root) {
  return root.subsection("Water").get(water_weight);
}

WaterTable read_water_table(input::Section &section,
                            const input::Key<std::vector<mesh::Point>> &key, double unit_weight) {
  WaterTable water{section.find(key).value_or(std::vector<mesh::Point>()), unit_weight,
                   section.location(key)};
  auto &points = water.points;
  points.erase(std::unique(points.begin(), points.end()), points.end());
  if (!points.empty() && points.front()[0] > points.back()[0])
    std::reverse(points.begin(), points.end());
  for (std::size_t i = 1; i < points.size(); ++i)
    if (points[i][0] <= points[i - 1][0])
      section.fail(key, fmt::format("the line turns back or is vertical at ({}, {}). List its "
                                    "points from one side to the other, each with its own x.",
                                    points[i][0], points[i][1]));
  return water;
}

Surcharge make_surcharge(const input::Section &section, const input::Key<double> &end_key,
                         std::array<double, 2> ends, double pressure) {
  if (ends[0] == ends[1])
    section.fail(end_key, "the load has no width. Give a value that differs from \"From x\".");
  return {section.name(), std::min(ends[0], ends[1]), std::max(ends[0], ends[1]), pressure,
          section.location(end_key)};
}

std::optional<double> read_seismic_coefficient(input::Section &section,
                                               const input::Key<double> &key) {
  const std::optional<double> coefficient = section.find(key);
  if (std::abs(coefficient.value_or(0)) > 1)
    section.warn(key, "this is more than gravity. The coefficient is a fraction of g, such as "
                      "0.15, and not an acceleration.");
  return coefficient;
}

Actions read_actions(input::Section &root) {
  Actions actions;
  if (root.has_subsection("Water")) {
    actions.water = read_water_table(root.subsection("Water"), table, 0);
    actions.water.unit_weight = read_water_weight(root);
  }
  for (input::Section *section : root.subsections("Surcharge")) {
    const std::array ends = {section->get(from_x), section->get(to_x)};
    actions.surcharges.push_back(
        make_surcharge(*section, to_x, ends, section->get(surcharge_pressure)));
  }
  if (root.has_subsection("Earthquake"))
    actions.seismic = {
        read_seismic_coefficient(root.subsection("Earthquake"), horizontal).value_or(0),
        read_seismic_coefficient(root.subsection("Earthquake"), vertical).value_or(0)};
  for (input::Section *section : root.subsections("Boundary")) {
    const auto kind = std::find(support_names.begin(), support_names.end(), section->get(support));
    actions.boundaries.push_back(
        {section->name(), static_cast<BoundaryCondition::Support>(kind - support_names.begin()),
         section->get(boundary_pressure), section->location()});
  }
  return actions;
}

} // namespace argil::model
