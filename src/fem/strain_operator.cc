#include "fem/strain_operator.h"

#include "base/timing.h"
#include "fem/dense.h"

#include <cmath>

namespace argil::fem {
namespace {

constexpr unsigned max_points = (max_degree + 1) * (max_degree + 1);
/// So many cells share one dense product: enough to pay for the call, and few enough for the cache.
constexpr std::size_t batch = 32;

/// Orthonormal polynomials by Arnoldi's recurrence, which stays accurate on stretched cells.
void orthonormal_polynomials(const Elements &elements, std::size_t cell, double *basis) {
  const unsigned count = elements.points_per_cell();
  const unsigned line = elements.mesh().degree + 1;
  const auto weights = elements.weights().subspan(cell * count, count);
  const auto places = elements.mesh().points_of(cell);
  const auto &inverse = elements.inverse_jacobians()[cell * count + count / 2];

  // An affine map of x and y that makes the cell about square.
  double coordinates[2 * max_points];
  for (unsigned node = 0; node < count; ++node) {
    const double x = places[node][0] - places[count / 2][0];
    const double y = places[node][1] - places[count / 2][1];
    coordinates[node] = inverse[0] * x + inverse[1] * y;
    coordinates[count + node] = inverse[2] * x + inverse[3] * y;
  }
  double at_points[2 * max_points];
  multiply(count, 2, count, elements.reference_values().data(), coordinates, at_points);

  const auto product = [&](const double *a, const double *b) {
    double sum = 0;
    for (unsigned point = 0; point < count; ++point)
      sum += weights[point] * a[point] * b[point];
    return sum;
  };
  for (unsigned degree = 0, mode = 0; degree + 1 < line; ++degree)
    for (unsigned term = 0; term <= degree; ++term, ++mode) {
      double *column = basis + mode * count;
      const double *factor = at_points + (term < degree ? 0 : count);
      const double *parent = column - (term < degree || degree == 0 ? degree : degree + 1) * count;
      for (unsigned point = 0; point < count; ++point)
        column[point] = degree == 0 ? 1 : factor[point] * parent[point];
      for (const double *earlier = basis; earlier != column; earlier += count) {
        const double overlap = product(earlier, column);
        for (unsigned point = 0; point < count; ++point)
          column[point] -= overlap * earlier[point];
      }
      const double scale = 1 / std::sqrt(product(column, column));
      for (unsigned point = 0; point < count; ++point)
        column[point] *= scale;
    }
}

} // namespace

StrainOperator::StrainOperator(const Elements &elements, unsigned components,
                               const std::vector<bool> &projected)
    : elements_(elements), components_(components),
      modes_(elements.mesh().degree * (elements.mesh().degree + 1) / 2),
      polynomials_(elements.cells()), unprojected_(elements) {
  const timing::Scope timer(timing::Phase::assembly);
  const unsigned count = elements.points_per_cell();
  for (std::size_t cell = 0; cell < elements.cells(); ++cell)
    if (projected.empty() || projected[cell]) {
      polynomials_[cell].resize(count * modes_);
      orthonormal_polynomials(elements, cell, polynomials_[cell].data());
    }
  nodal_.resize(2 * batch * count);
  gradients_.resize(4 * std::max<std::size_t>(batch, count) * count);
  operator_.resize(6 * count * count);
  weighted_.resize(6 * count * count);
  stiffness_.resize(4 * count * count);
}

void StrainOperator::project(std::size_t cell, double *values) const {
  if (polynomials_[cell].empty())
    return;
  const unsigned count = elements_.points_per_cell();
  using Column = Eigen::Map<const Eigen::VectorXd>;
  Eigen::Map<Eigen::VectorXd> result(values, count);
  const Eigen::Matrix<double, Eigen::Dynamic, 1, 0, max_points> weighted =
      result.cwiseProduct(Column(&elements_.weights()[cell * count], count));
  result.setZero();
  for (unsigned mode = 0; mode < modes_; ++mode) {
    const Column polynomial(&polynomials_[cell][mode * count], count);
    result += polynomial.dot(weighted) * polynomial;
  }
}

void StrainOperator::strains(std::span<const double> displacements,
                             std::span<PlaneVector> strains) const {
  const timing::Scope timer(timing::Phase::assembly);
  const unsigned count = elements_.points_per_cell();
  for (std::size_t first = 0; first < elements_.cells(); first += batch) {
    const std::size_t cells = std::min(batch, elements_.cells() - first);
    for (std::size_t column = 0; column < 2 * cells; ++column)
      elements_.gather(first + column / 2, displacements, components_, column % 2,
                       &nodal_[column * count]);
    multiply(2 * count, 2 * cells, count, elements_.reference_gradients().data(), nodal_.data(),
             gradients_.data());
    for (std::size_t cell = first; cell < first + cells; ++cell) {
      const double *u = &gradients_[4 * (cell - first) * count];
      const double *v = u + 2 * count;
      double volume[max_points];
      for (unsigned point = 0; point < count; ++point) {
        const auto &inverse = elements_.inverse_jacobians()[cell * count + point];
        const double u_x = u[point] * inverse[0] + u[count + point] * inverse[2];
        const double u_y = u[point] * inverse[1] + u[count + point] * inverse[3];
        const double v_x = v[point] * inverse[0] + v[count + point] * inverse[2];
        const double v_y = v[point] * inverse[1] + v[count + point] * inverse[3];
        volume[point] = -u_x - v_y;
        strains[cell * count + point].tail<2>() << v_y - u_x, -u_y - v_x;
      }
      project(cell, volume);
      for (unsigned point = 0; point < count; ++point)
        strains[cell * count + point][0] = volume[point];
    }
  }
}

void StrainOperator::add_forces(std::span<const PlaneVector> stresses,
                                std::span<double> forces) const {
  const timing::Scope timer(timing::Phase::assembly);
  const unsigned count = elements_.points_per_cell();
  for (std::size_t first = 0; first < elements_.cells(); first += batch) {
    const std::size_t cells = std::min(batch, elements_.cells() - first);
    for (std::size_t cell = first; cell < first + cells; ++cell) {
      double mean[max_points];
      for (unsigned point = 0; point < count; ++point)
        mean[point] = stresses[cell * count + point][0];
      project(cell, mean);
      double *u = &gradients_[4 * (cell - first) * count];
      double *v = u + 2 * count;
      for (unsigned point = 0; point < count; ++point) {
        const auto &inverse = elements_.inverse_jacobians()[cell * count + point];
        const PlaneVector &stress = stresses[cell * count + point];
        const double weight = -elements_.weights()[cell * count + point];
        const double xx = weight * (mean[point] + stress[1]);
        const double yy = weight * (mean[point] - stress[1]);
        const double xy = weight * stress[2];
        u[point] = xx * inverse[0] + xy * inverse[1];
        u[count + point] = xx * inverse[2] + xy * inverse[3];
        v[point] = xy * inverse[0] + yy * inverse[1];
        v[count + point] = xy * inverse[2] + yy * inverse[3];
      }
    }
    multiply_transposed(count, 2 * cells, 2 * count, elements_.reference_gradients().data(),
                        gradients_.data(), nodal_.data());
    for (std::size_t column = 0; column < 2 * cells; ++column)
      elements_.scatter(first + column / 2, &nodal_[column * count], components_, column % 2,
                        forces);
  }
}

ARGIL_VECTORIZED std::span<const double> StrainOperator::cell_operator(std::size_t cell) const {
  const unsigned count = elements_.points_per_cell();
  const auto inverses = elements_.inverse_jacobians().subspan(cell * count, count);
  const auto weights = elements_.weights().subspan(cell * count, count);
  // For each node, minus the derivative by x at the points, and then that by y.
  double *slopes = gradients_.data();
  for (unsigned node = 0; node < count; ++node) {
    const double *reference = &elements_.reference_gradients()[2 * node * count];
    double *column = slopes + 2 * node * count;
    for (unsigned point = 0; point < count; ++point) {
      const auto &inverse = inverses[point];
      column[point] = -reference[point] * inverse[0] - reference[count + point] * inverse[2];
      column[count + point] =
          -reference[point] * inverse[1] - reference[count + point] * inverse[3];
    }
  }
  elements_.to_listed_nodes(cell, 2 * count, slopes);

  double *projected = slopes;
  if (const std::vector<double> &polynomials = polynomials_[cell]; !polynomials.empty()) {
    double *moments = stiffness_.data();
    projected += 2 * count * count;
    for (unsigned mode = 0; mode < modes_; ++mode)
      for (unsigned point = 0; point < count; ++point)
        weighted_[mode * count + point] = weights[point] * polynomials[mode * count + point];
    multiply_transposed(modes_, 2 * count, count, weighted_.data(), slopes, moments);
    multiply(count, 2 * count, modes_, polynomials.data(), moments, projected);
  }

  for (unsigned node = 0; node < count; ++node) {
    const double *by_x = slopes + 2 * node * count;
    const double *by_y = by_x + count;
    double *x_column = &operator_[3 * node * count];
    double *y_column = &operator_[3 * (count + node) * count];
    for (unsigned point = 0; point < count; ++point) {
      x_column[point] = projected[2 * node * count + point];
      x_column[count + point] = by_x[point];
      x_column[2 * count + point] = by_y[point];
      y_column[point] = projected[(2 * node + 1) * count + point];
      y_column[count + point] = -by_y[point];
      y_column[2 * count + point] = by_x[point];
    }
  }
  return operator_;
}

ARGIL_VECTORIZED std::span<const double>
StrainOperator::cell_stiffness(std::size_t cell, std::span<const PlaneMatrix> tangents) const {
  const unsigned count = elements_.points_per_cell();
  if (polynomials_[cell].empty()) {
    unprojected_.stiffness(cell, tangents, stiffness_.data());
    return stiffness_;
  }
  cell_operator(cell);
  double entries[9][max_points];
  for (unsigned point = 0; point < count; ++point)
    for (unsigned entry = 0; entry < 9; ++entry)
      entries[entry][point] =
          elements_.weights()[cell * count + point] * tangents[point](entry / 3, entry % 3);
  for (unsigned column = 0; column < 2 * count; ++column) {
    const double *strain = &operator_[3 * column * count];
    double *stress = &weighted_[3 * column * count];
    for (unsigned row = 0; row < 3; ++row)
      for (unsigned point = 0; point < count; ++point)
        stress[row * count + point] = entries[3 * row][point] * strain[point] +
                                      entries[3 * row + 1][point] * strain[count + point] +
                                      entries[3 * row + 2][point] * strain[2 * count + point];
  }
  multiply_transposed(2 * count, 2 * count, 3 * count, operator_.data(), weighted_.data(),
                      stiffness_.data());
  return stiffness_;
}

std::vector<unsigned> StrainOperator::cell_unknowns() const {
  std::vector<unsigned> unknowns;
  unknowns.reserve(2 * elements_.points());
  for (std::size_t cell = 0; cell < elements_.cells(); ++cell)
    for (unsigned axis = 0; axis < 2; ++axis)
      for (const unsigned node : elements_.mesh().nodes_of(cell))
        unknowns.push_back(node * components_ + axis);
  return unknowns;
}

std::vector<unsigned> StrainOperator::interior_columns() const {
  const unsigned degree = elements_.mesh().degree;
  std::vector<unsigned> columns;
  for (unsigned axis = 0; axis < 2; ++axis)
    for (unsigned j = 1; j < degree; ++j)
      for (unsigned i = 1; i < degree; ++i)
        columns.push_back(axis * elements_.points_per_cell() + j * (degree + 1) + i);
  return columns;
}

} // namespace argil::fem
