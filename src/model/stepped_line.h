#pragma once

#include "model/model.h"

namespace argil::model {

/// A water line as it acts on one model.
///
/// A line that falls steeply within a few centimetres of a wall, or of a vertical face, is meant to
/// step at it. Taken as drawn, it would stand a film of water before the wall, with the full
/// pressure of its height. So such a drop becomes a vertical step there.
class SteppedLine {
public:
  SteppedLine(const Model &model, const WaterTable &given);

  const WaterTable &line() const { return line_; }

  /// The x at which to ask the line about a point of a cell or of an edge with these corners. It is
  /// the point's own, except on a step, where it moves to the side on which the corners lie. An
  /// edge along the step takes the side of its outward normal, where its free water stands.
  double x_for(double x, std::span<const Point> corners) const;
  bool has_steps() const { return !steps_.empty(); }

private:
  struct Step {
    double x;
    /// A point within this of x lies on the step. It covers rounding, and the lean of a wall.
    double slack;
  };

  WaterTable line_;
  std::vector<Step> steps_;
};

} // namespace argil::model
