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
};

struct DrawingLayer {
  std::string name;
  std::vector<Polyline> lines = {};
  /// How many of each kind of entity are no line, by the DXF's name for the kind.
  std::map<std::string, std::size_t> others = {};
};

/// By the folded name.
using Layers = std::map<std::string, DrawingLayer>;

/// The model space of a DXF file, with its blocks put in their places.
struct Drawing {
  static constexpr std::size_t max_bytes = 100 << 20;
  static constexpr std::size_t max_points = 2'000'000;

  Layers layers;
  /// The header's $INSUNITS. Zero if it states none.
  int unit_code = 0;
};

/// From decoded text that stands for `file`. Throws InputError.
Drawing parse_dxf(std::string_view text, const std::string &file);

/// Joins lines whose ends meet within the tolerance, and closes those that come back to their
/// start.
std::vector<Polyline> chained(std::vector<Polyline> lines, double tolerance);

} // namespace argil::geometry
