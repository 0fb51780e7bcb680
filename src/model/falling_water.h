#pragma once

#include "model/model.h"

namespace argil::model {

/// What a drawdown does to water that is given by lines or by points.
///
/// The ground above the new level, with any dry pits, forms *banks*. Groundwater that nowhere in a
/// bank stood above the free water was that water's own, and falls with it. Any other is fed from
/// elsewhere. It stays, and seeps out of the face that is laid bare.
class FallingWater {
public:
  /// The model is that before the drawdown, and must outlive it.
  FallingWater(const Model &model, const Drawdown &drawdown);

  /// A table or a piezometric line, once the soil has drained.
  WaterTable lower(const WaterTable &line) const;
  /// Lowers the soil's own source, whichever it has.
  void lower(SoilWater &soil) const;

private:
  /// A vertical strip of the model, which lies wholly within one bank or outside all.
  struct Strip {
    /// From left to right. Both are straight.
    std::array<Point, 2> ground;
    /// The levels of the table over those two points. Minus infinity in a pit that is kept dry.
    std::array<double, 2> table;
    std::optional<unsigned> bank = {};
  };

  void add_strips();
  void find_banks();
  /// For each bank, whether the line rises there above the free water.
  std::vector<bool> fed_banks(const WaterTable &line) const;

  const Model &model_;
  Drawdown drawdown_;
  double tolerance_;
  std::vector<Strip> strips_;
  /// For each bank, the level of the free water that falls from it, or minus infinity.
  std::vector<double> reservoirs_;
};

} // namespace argil::model
