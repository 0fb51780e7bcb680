#pragma once

#include "fem/elements.h"

#include <functional>

namespace argil::fem {

/// Integrates the soil's weight and its pore pressure over cells. Where the one jumps or the other
/// bends within a cell, as at a water table, the integration follows that.
class GroundLoads {
public:
  struct Value {
    double unit_weight;
    double pore_pressure;
  };
  using Function = std::function<Value(const Point &)>;

  /// `gravity` is the force on a unit weight, and `typical_gradient` that of the pressure.
  GroundLoads(const Elements &elements, const Point &gravity, double typical_gradient);

  /// Adds this rank's share of the forces on the soil's skeleton, as the functions of loads.h do.
  /// `weight_ratios` multiply the unit weight around each of the cell's points.
  void add(std::size_t cell, const Function &ground, std::span<const double> weight_ratios,
           unsigned components, std::span<double> forces) const;

private:
  const Elements &elements_;
  Point gravity_;
  double typical_gradient_;
  /// The nodes' polynomials at each point of the Gauss rule.
  std::vector<LineBasis> bases_;
};

} // namespace argil::fem
