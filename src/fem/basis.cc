#include "fem/basis.h"

#include <deal.II/base/quadrature_lib.h>

namespace argil::fem {

GaussRule::GaussRule(unsigned count) {
  const dealii::QGauss<1> rule(count);
  weights = rule.get_weights();
  for (const dealii::Point<1> &point : rule.get_points())
    points.push_back(point[0]);
}

LineBasis::LineBasis(std::span<const double> nodes, double place) : values{}, slopes{} {
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    double value = 1;
    double slope = 0;
    double at_own_node = 1;
    for (std::size_t j = 0; j < nodes.size(); ++j)
      if (j != i) {
        slope = slope * (place - nodes[j]) + value;
        value *= place - nodes[j];
        at_own_node *= nodes[i] - nodes[j];
      }
    values[i] = value / at_own_node;
    slopes[i] = slope / at_own_node;
  }
}

} // namespace argil::fem
