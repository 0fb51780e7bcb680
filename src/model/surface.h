#pragma once

#include "model/model.h"

/// The outline of the ground that is present, and the loads on it.
namespace argil::model {

/// The edges of the outline that have no support.
std::vector<unsigned> free_edges(const Model &model);

/// Those of them that face up and have nothing above them, on which a surcharge can lie.
std::vector<unsigned> ground_surface(const Model &model);

bool lies_on_ground(const Model &model, const Surcharge &load);

/// A part of an edge of the outline that is under one pressure, apart from that of free water.
struct Stretch {
  unsigned edge;
  unsigned cell;
  /// With the ground on the left.
  std::array<Point, 2> ends;
  double pressure = 0;
  /// What makes up that pressure: "surcharge road".
  std::vector<std::string> loads = {};
};

/// The whole outline, cut at the ends of the surcharges.
std::vector<Stretch> outline_stretches(const Model &model);

/// A place where the stress is singular, since a pressure jumps or a support ends there.
struct LoadEdge {
  /// The first ends where the second begins.
  std::array<Stretch, 2> sides;
  /// The length of the load or support that ends here.
  double width;
  /// Empty at the end of a support.
  std::string load;

  const Point &place() const { return sides[0].ends[1]; }
  /// The angle within the ground, in radians.
  double angle() const;
};

/// A support that ends at a sharp corner, as those of the model's sides do, is left out.
std::vector<LoadEdge> load_edges(const Model &model);

/// The height of the ground's slopes or, on level ground, the width of its narrowest load.
double scale_of_ground(const Model &model);

} // namespace argil::model
