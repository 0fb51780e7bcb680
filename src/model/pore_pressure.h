#pragma once

#include "model/model.h"

namespace argil::model {

/// The water in a model: from its table, its pore pressure ratios and its state.
class PorePressure {
public:
  explicit PorePressure(const Model &model);

  /// Zero in an undrained soil, whose stress is total.
  double steady(const material::Soil &soil, const mesh::Point &place) const;
  /// What stages have left on top of that.
  double excess(unsigned cell, const mesh::Point &place) const;
  double at(unsigned cell, const mesh::Point &place) const {
    return steady(model_.soil(cell), place) + excess(cell, place);
  }
  /// The pressure of the free water on an edge of the outline.
  double free_water(unsigned edge, const mesh::Point &place) const {
    return model_.is_dry(edge) ? 0 : model_.actions.water.pressure(place);
  }
  /// The weight of the soil above a place, per area. Free water does not count.
  double overburden(const mesh::Point &place) const;

  /// Weight and earthquake, less the gradient of the water table's pressure where the soil feels
  /// it.
  mesh::Point body_force(const material::Soil &soil, const mesh::Point &place) const;

  static bool follows_table(const material::Soil &soil) {
    return !soil.undrained && !soil.pore_pressure_ratio;
  }

private:
  std::size_t strip_of(double x) const;

  const Model &model_;
  std::array<mesh::Point, 2> box_;
  /// For each vertical strip of the model, the edges in it at which the soil changes or ends.
  std::vector<std::vector<unsigned>> interfaces_;
};

} // namespace argil::model
