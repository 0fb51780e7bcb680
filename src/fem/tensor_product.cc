#include "fem/tensor_product.h"

#include "fem/dense.h"

namespace argil::fem {
namespace {

/// The terms ξξ, ηξ, ξη and ηη, and likewise the blocks xx, yx, xy and yy.
constexpr unsigned terms = 4;
constexpr unsigned blocks = 4;

} // namespace

TensorProduct::TensorProduct(const Elements &elements)
    : elements_(elements), line_(elements.mesh().degree + 1) {
  const unsigned pairs = line_ * line_;
  along_xi_.resize(terms * line_ * pairs);
  along_eta_.resize(terms * line_ * pairs);
  for (unsigned point = 0; point < line_; ++point) {
    const LineBasis basis(elements.mesh().node_coordinates, elements.rule().points[point]);
    const auto factor = [&](bool differentiated, unsigned node) {
      return differentiated ? basis.slopes[node] : basis.values[node];
    };
    for (unsigned term = 0; term < terms; ++term)
      for (unsigned pair = 0; pair < pairs; ++pair) {
        const unsigned row = pair % line_;
        const unsigned column = pair / line_;
        along_xi_[(term * line_ + point) * pairs + pair] =
            factor(term % 2 == 0, row) * factor(term / 2 == 0, column);
        along_eta_[(pair * terms + term) * line_ + point] =
            factor(term % 2 == 1, row) * factor(term / 2 == 1, column);
      }
  }
  coefficients_.resize(terms * blocks * pairs);
  half_summed_.resize(terms * line_ * blocks * pairs);
  summed_.resize(blocks * pairs * pairs);
}

/// Writes the tangent, with the point's weight, in terms of derivatives by ξ and η.
void TensorProduct::pull_back(std::size_t cell, std::span<const material::PlaneMatrix> tangents) {
  const unsigned count = line_ * line_;
  for (unsigned point = 0; point < count; ++point) {
    const auto &[xi_x, xi_y, eta_x, eta_y] = elements_.inverse_jacobians()[cell * count + point];
    // The strains from ∂u/∂ξ, ∂u/∂η, ∂v/∂ξ and ∂v/∂η.
    Eigen::Matrix<double, 4, 3> strains;
    strains << xi_x, xi_x, xi_y, eta_x, eta_x, eta_y, xi_y, -xi_y, xi_x, eta_y, -eta_y, eta_x;
    const Eigen::Matrix4d pulled = strains *
                                   (elements_.weights()[cell * count + point] * tangents[point]) *
                                   strains.transpose();
    double *target = &coefficients_[point / line_ * blocks * line_ + point % line_];
    for (unsigned term = 0; term < terms; ++term)
      for (unsigned block = 0; block < blocks; ++block)
        target[term * blocks * count + block * line_] =
            pulled(2 * (block % 2) + term % 2, 2 * (block / 2) + term / 2);
  }
}

ARGIL_VECTORIZED void TensorProduct::stiffness(std::size_t cell,
                                               std::span<const material::PlaneMatrix> tangents,
                                               double *matrix) {
  const unsigned line = line_;
  const unsigned count = line * line;
  pull_back(cell, tangents);
  for (unsigned term = 0; term < terms; ++term)
    multiply(count, blocks * line, line, &along_xi_[term * line * count],
             &coefficients_[term * blocks * count], &half_summed_[term * line * blocks * count]);
  multiply(blocks * count, count, terms * line, half_summed_.data(), along_eta_.data(),
           summed_.data());

  const double *next = summed_.data();
  for (unsigned column_j = 0; column_j < line; ++column_j)
    for (unsigned row_j = 0; row_j < line; ++row_j)
      for (unsigned block = 0; block < blocks; ++block)
        for (unsigned column_i = 0; column_i < line; ++column_i, next += line) {
          const unsigned column = block / 2 * count + column_j * line + column_i;
          double *target = matrix + (2 * column + block % 2) * count + row_j * line;
#pragma omp simd
          for (unsigned row_i = 0; row_i < line; ++row_i)
            target[row_i] = next[row_i];
        }

  if (elements_.mesh().cells[cell].interpolation == 0)
    return;
  // The columns, and by transposing twice the rows.
  for (unsigned pass = 0; pass < 2; ++pass) {
    for (unsigned axis = 0; axis < 2; ++axis)
      elements_.to_listed_nodes(cell, 2 * count, matrix + axis * 2 * count * count);
    Eigen::Map<Eigen::MatrixXd>(matrix, 2 * count, 2 * count).transposeInPlace();
  }
}

} // namespace argil::fem
