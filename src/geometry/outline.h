#pragma once

#include "geometry/point.h"

#include <string>
#include <vector>

namespace argil::geometry {

/// The vertices at the start and the end of an edge that has soil on its left.
using Link = std::array<unsigned, 2>;

/// The default boundaries, in the order of `side_names`.
enum class Side { bottom, left, right, top, holes };
constexpr std::array<std::string_view, 5> side_names = {"bottom", "left", "right", "top", "holes"};

/// A side that leans by no more than this many degrees counts as vertical, and can have rollers.
constexpr double greatest_lean = 1;

/// A closed part of an outline: counter-clockwise around the model, clockwise around a hole.
struct Loop {
  /// Indices of links, and the vertex at which each starts.
  std::vector<unsigned> links;
  std::vector<unsigned> vertices;
  double signed_area = 0;
};

/// As many links must leave each vertex as reach it. The outer loop comes first.
std::vector<Loop> trace_loops(const std::vector<Point> &points, const std::vector<Link> &links);

struct OutlineSides {
  /// One for each link.
  std::vector<Side> sides;
  /// For each end that was taken as a free face, the boundary that it may have been meant as, and a
  /// message that says how to make it that.
  std::vector<std::pair<Side, std::string>> doubts;
};

/// If `may_overhang`, a steep end of the underside is taken as a free face.
OutlineSides classify_outline(const std::vector<Point> &points, const std::vector<Link> &links,
                              bool may_overhang = true);

/// For each item, the lowest item that a chain of these pairs joins it to.
std::vector<unsigned> pieces(std::size_t count, const std::vector<std::array<unsigned, 2>> &joins);

} // namespace argil::geometry
