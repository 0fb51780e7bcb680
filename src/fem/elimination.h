#pragma once

/// Gaussian elimination of the first unknowns of a dense, column-major matrix. It leaves their
/// Schur complement in the rest of the matrix, and gives *panels*: the first columns of a lower
/// triangular factor, with the diagonal inverted.
namespace argil::fem::elimination {

struct Shape {
  int size;
  int pivots;
};

/// By Cholesky's method, on the lower triangle alone. Rounding can spoil the tiny pivots of a
/// nearly singular matrix, so none is let fall below its entry of `least_pivots`. False if one is
/// zero even so.
[[nodiscard]] bool symmetric(Shape shape, double *matrix, const double *least_pivots,
                             double *panel);

/// With exchanges among the first rows: row i goes with row `exchanges[i]`, in turn. `upper` gets
/// the transposed upper factor. False if the first block is singular.
[[nodiscard]] bool general(Shape shape, double *matrix, double *lower, double *upper,
                           int *exchanges);

/// Solves for the first values, and takes their effect off the others.
void forward(Shape shape, const double *panel, double *values);
/// Solves for the first values with the transposed panel, given the others.
void backward(Shape shape, const double *panel, double *values);

} // namespace argil::fem::elimination
