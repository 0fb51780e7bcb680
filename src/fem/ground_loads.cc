#include "fem/ground_loads.h"

#include "geometry/plane.h"

namespace argil::fem {

using namespace plane;

namespace {

/// A jump is placed to within 1/32 of the cell, and then by Gauss points.
constexpr unsigned max_cell_halvings = 5;
/// A square is split if the pressure strays from a plane by this fraction of its change over the
/// cell.
constexpr double greatest_bend = 2e-3;

/// The integrals with the Lagrange polynomial of each Gauss point: of the unit weight over the
/// cell, and of the pressure over the unit square. The shape functions and their gradients times
/// the Jacobian are such polynomials, so these stand exactly for the whole fields.
class Moments {
public:
  Moments(const Elements &elements, std::size_t cell, const GroundLoads::Function &ground,
          double tolerance)
      : elements_(elements), cell_(cell), ground_(ground), tolerance_(tolerance) {
    const unsigned count = elements.points_per_cell();
    const std::size_t line = elements.rule().points.size();
    const bool is_split = bends_within({0, 0}, 1);
    // The coarse rule of small squares must not see the large, even part of the pressure.
    base_ = is_split ? ground(elements.positions()[cell * count + count / 2]).pore_pressure : 0;
    for (unsigned point = 0; point < count; ++point) {
      const GroundLoads::Value value = is_split
                                           ? GroundLoads::Value{0, base_}
                                           : ground(elements.positions()[cell * count + point]);
      weights[point] = value.unit_weight * elements.weights()[cell * count + point];
      pressures[point] = value.pore_pressure * elements.rule().weights[point % line] *
                         elements.rule().weights[point / line];
    }
    if (is_split)
      add_quarters({0, 0}, 1);
  }

  std::array<double, max_points> weights;
  std::array<double, max_points> pressures;

private:
  bool bends_within(const Point &low, double size) const {
    // Just inside the corners, so that a jump along an edge does not count.
    constexpr double inset = 1e-6;
    std::array<GroundLoads::Value, 4> corners{};
    Point middle = {0, 0};
    for (unsigned corner = 0; corner < 4; ++corner) {
      const Point place = elements_
                              .sample(cell_, low[0] + size * (corner % 2 == 0 ? inset : 1 - inset),
                                      low[1] + size * (corner < 2 ? inset : 1 - inset))
                              .position;
      corners[corner] = ground_(place);
      middle = middle + 0.25 * place;
    }
    const GroundLoads::Value centre = ground_(middle);
    double bend = centre.pore_pressure;
    unsigned dry_corners = 0;
    for (const GroundLoads::Value &corner : corners) {
      if (corner.unit_weight != centre.unit_weight)
        return true;
      bend -= corner.pore_pressure / 4;
      dry_corners += corner.pore_pressure == 0 ? 1 : 0;
    }
    return std::abs(bend) > (dry_corners > 0 ? tolerance_ / 10 : tolerance_);
  }

  void add_quarters(const Point &low, unsigned halvings) {
    static const GaussRule small_rule(2);
    const double size = std::ldexp(1.0, -static_cast<int>(halvings));
    for (const Point &offset : {Point{0, 0}, {size, 0}, {0, size}, {size, size}})
      if (halvings < max_cell_halvings && bends_within(low + offset, size))
        add_quarters(low + offset, halvings + 1);
      else
        add_square(low + offset, size, halvings < 3 ? elements_.rule() : small_rule);
  }

  void add_square(const Point &low, double size, const GaussRule &rule) {
    const std::vector<double> &own_points = elements_.rule().points;
    const std::size_t line = own_points.size();
    for (std::size_t j = 0; j < rule.points.size(); ++j) {
      const double eta = low[1] + size * rule.points[j];
      const LineBasis across(own_points, eta);
      for (std::size_t i = 0; i < rule.points.size(); ++i) {
        const double xi = low[0] + size * rule.points[i];
        const LineBasis along(own_points, xi);
        const Sample sample = elements_.sample(cell_, xi, eta);
        const GroundLoads::Value value = ground_(sample.position);
        const double area = size * size * rule.weights[i] * rule.weights[j];
        const double weight = area * sample.determinant() * value.unit_weight;
        const double pressure = area * (value.pore_pressure - base_);
        for (std::size_t row = 0, point = 0; row < line; ++row)
          for (std::size_t column = 0; column < line; ++column, ++point) {
            weights[point] += along.values[column] * across.values[row] * weight;
            pressures[point] += along.values[column] * across.values[row] * pressure;
          }
      }
    }
  }

  const Elements &elements_;
  std::size_t cell_;
  const GroundLoads::Function &ground_;
  double tolerance_;
  double base_ = 0;
};

} // namespace

GroundLoads::GroundLoads(const Elements &elements, const Point &gravity, double typical_gradient)
    : elements_(elements), gravity_(gravity), typical_gradient_(typical_gradient) {
  for (const double place : elements.rule().points)
    bases_.emplace_back(elements.mesh().node_coordinates, place);
}

void GroundLoads::add(std::size_t cell, const Function &ground,
                      std::span<const double> weight_ratios, unsigned components,
                      std::span<double> forces) const {
  const Moments moments(elements_, cell, ground,
                        greatest_bend * typical_gradient_ * elements_.size(cell));
  const std::size_t line = bases_.size();
  std::array<std::array<double, max_points>, 2> own = {};
  for (std::size_t point = 0; point < line * line; ++point) {
    const LineBasis &along = bases_[point % line];
    const LineBasis &across = bases_[point / line];
    const Elements::InverseJacobian &inverse =
        elements_.inverse_jacobians()[cell * line * line + point];
    const double weight = moments.weights[point] * weight_ratios[point];
    const double push =
        moments.pressures[point] / (inverse[0] * inverse[3] - inverse[1] * inverse[2]);
    for (unsigned axis = 0; axis < 2; ++axis)
      for (std::size_t row = 0; row < line; ++row) {
        const double by_value = gravity_[axis] * weight * across.values[row] +
                                push * inverse[2 + axis] * across.slopes[row];
        const double by_slope = push * inverse[axis] * across.values[row];
        for (std::size_t column = 0; column < line; ++column)
          own[axis][row * line + column] +=
              by_value * along.values[column] + by_slope * along.slopes[column];
      }
  }
  for (unsigned axis = 0; axis < 2; ++axis)
    elements_.scatter(cell, own[axis].data(), components, axis, forces);
}

} // namespace argil::fem
