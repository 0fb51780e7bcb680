#pragma once

#include "geometry/point.h"
#include "input/error.h"

#include <map>
#include <optional>
#include <vector>

namespace argil::geometry {

/// One line of a drawing. Its arcs are chords.
struct Polyline {
  std::vector<Point> points;
  bool is_closed;
  input::Location location;
  /// The points' z, until the section has been laid into its plane.
  std::vector<double> heights = {};
};

struct DrawingLayer {
  std::string name;
  std::vector<Polyline> lines = {};
  /// The closed borders of each hatch. It fills what lies within an odd number of them.
  std::vector<std::vector<Polyline>> hatches = {};
  /// How many of each kind of entity are no line, by the DXF's name for the kind.
  std::map<std::string, std::size_t> others = {};
};

/// By `layer_key`.
using Layers = std::map<std::string, DrawingLayer>;

/// The same for names that differ in letter case, in any script, or have `_` for a space.
std::string layer_key(std::string_view name);

/// Joins lines whose ends meet within the tolerance, and closes those that come back to their
/// start.
std::vector<Polyline> chained(std::vector<Polyline> lines, double tolerance);

} // namespace argil::geometry
