#pragma once

#include "model/model.h"

namespace argil::model {

/// The steady pore pressure of a model, from its water table and its pore pressure ratios.
class PorePressure {
public:
  explicit PorePressure(const Model &model);

  /// Zero in an undrained soil, whose stress is total.
  double at(const material::Soil &soil, const mesh::Point &place) const;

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
