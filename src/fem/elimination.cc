#include "fem/elimination.h"

#include "fem/dense.h"

#include <algorithm>
#include <cmath>

extern "C" {
void dsyrk_(const char *, const char *, const int *, const int *, const double *, const double *,
            const int *, const double *, double *, const int *, std::size_t, std::size_t);
void dtrsm_(const char *, const char *, const char *, const char *, const int *, const int *,
            const double *, const double *, const int *, double *, const int *, std::size_t,
            std::size_t, std::size_t, std::size_t);
void dgetrf_(const int *, const int *, double *, const int *, int *, int *);
}

namespace argil::fem::elimination {
namespace {

constexpr double one = 1;
constexpr double minus_one = -1;
/// So many columns of a Cholesky factor are made one by one, between calls of the BLAS.
constexpr int strip = 16;

/// y −= A x, for four columns of A that are `stride` apart.
void subtract_four(int rows, const double *a, int stride, double x0, double x1, double x2,
                   double x3, double *y) {
  const double *b = a + stride, *c = b + stride, *d = c + stride;
#pragma omp simd
  for (int row = 0; row < rows; ++row)
    y[row] -= (x0 * a[row] + x1 * b[row]) + (x2 * c[row] + x3 * d[row]);
}

ARGIL_VECTORIZED bool factorize_strip(int rows, int columns, double *first, int stride,
                                      const double *least_pivots) {
  for (int column = 0; column < columns; ++column) {
    double *current = first + column * stride + column;
    const double *earlier = first + column;
    for (int left = column; left >= 4; left -= 4, earlier += 4 * stride)
      subtract_four(rows - column, earlier, stride, earlier[0], earlier[stride],
                    earlier[2 * stride], earlier[3 * stride], current);
    for (; earlier != current; earlier += stride)
      add_multiple(rows - column, -*earlier, earlier, current);
    // A negative pivot shows how great the rounding is, and one much smaller would magnify it.
    const double pivot = std::max(std::abs(*current), least_pivots[column]);
    if (!(pivot > 0))
      return false;
    *current = 1 / std::sqrt(pivot);
    const double scale = *current;
#pragma omp simd
    for (int row = 1; row < rows - column; ++row)
      current[row] *= scale;
  }
  return true;
}

} // namespace

bool symmetric(Shape shape, double *matrix, const double *least_pivots, double *panel) {
  const auto [size, pivots] = shape;
  for (int done = 0; done < pivots; done += strip) {
    const int rows = size - done, columns = std::min(strip, pivots - done);
    double *corner = matrix + done * size + done;
    if (done > 0)
      dgemm_("N", "T", &rows, &columns, &done, &minus_one, matrix + done, &size, matrix + done,
             &size, &one, corner, &size, 1, 1);
    if (!factorize_strip(rows, columns, corner, size, least_pivots + done))
      return false;
  }
  if (const int rest = size - pivots; pivots > 0)
    dsyrk_("L", "N", &rest, &pivots, &minus_one, matrix + pivots, &size, &one,
           matrix + pivots * size + pivots, &size, 1, 1);
  std::copy_n(matrix, size * pivots, panel);
  return true;
}

bool general(Shape shape, double *matrix, double *lower, double *upper, int *exchanges) {
  const auto [size, pivots] = shape;
  if (pivots == 0)
    return true;
  int singular_at = 0;
  dgetrf_(&pivots, &pivots, matrix, &size, exchanges, &singular_at);
  if (singular_at != 0)
    return false;
  for (int column = 0; column < size; ++column) {
    double *entries = matrix + column * size;
    for (int row = 0; row < pivots && column >= pivots; ++row)
      std::swap(entries[row], entries[exchanges[row] - 1]);
    for (int row = 0; row < pivots; ++row)
      upper[row * size + column] = entries[row];
  }
  const int rest = size - pivots;
  dtrsm_("R", "U", "N", "N", &rest, &pivots, &one, matrix, &size, matrix + pivots, &size, 1, 1, 1,
         1);
  dtrsm_("R", "L", "T", "U", &rest, &pivots, &one, matrix, &size, upper + pivots, &size, 1, 1, 1,
         1);
  dgemm_("N", "T", &rest, &rest, &pivots, &minus_one, matrix + pivots, &size, upper + pivots, &size,
         &one, matrix + pivots * size + pivots, &size, 1, 1);
  std::copy_n(matrix, size * pivots, lower);
  for (int column = 0; column < pivots; ++column) {
    lower[column * size + column] = 1;
    upper[column * size + column] = 1 / upper[column * size + column];
    // LAPACK counts from 1.
    --exchanges[column];
  }
  return true;
}

ARGIL_VECTORIZED void forward(Shape shape, const double *panel, double *values) {
  const auto [size, pivots] = shape;
  int column = 0;
  for (; column + 4 <= pivots; column += 4) {
    const double *a = panel + column * size + column, *b = a + size, *c = b + size, *d = c + size;
    double *x = values + column;
    x[0] *= a[0];
    x[1] = (x[1] - a[1] * x[0]) * b[1];
    x[2] = (x[2] - a[2] * x[0] - b[2] * x[1]) * c[2];
    x[3] = (x[3] - a[3] * x[0] - b[3] * x[1] - c[3] * x[2]) * d[3];
    subtract_four(size - column - 4, a + 4, size, x[0], x[1], x[2], x[3], x + 4);
  }
  for (; column < pivots; ++column) {
    const double *a = panel + column * size + column;
    values[column] *= a[0];
    add_multiple(size - column - 1, -values[column], a + 1, values + column + 1);
  }
}

ARGIL_VECTORIZED void backward(Shape shape, const double *panel, double *values) {
  const auto [size, pivots] = shape;
  int column = pivots;
  while (column % 4 != 0) {
    --column;
    const double *a = panel + column * size + column;
    values[column] = (values[column] - dot(size - column - 1, a + 1, values + column + 1)) * a[0];
  }
  while (column > 0) {
    column -= 4;
    const double *a = panel + column * size + column, *b = a + size, *c = b + size, *d = c + size;
    double *x = values + column;
    const int rows = size - column;
    double of_a = 0, of_b = 0, of_c = 0, of_d = 0;
#pragma omp simd reduction(+ : of_a, of_b, of_c, of_d)
    for (int row = 4; row < rows; ++row) {
      of_a += a[row] * x[row];
      of_b += b[row] * x[row];
      of_c += c[row] * x[row];
      of_d += d[row] * x[row];
    }
    x[3] = (x[3] - of_d) * d[3];
    x[2] = (x[2] - of_c - c[3] * x[3]) * c[2];
    x[1] = (x[1] - of_b - b[3] * x[3] - b[2] * x[2]) * b[1];
    x[0] = (x[0] - of_a - a[3] * x[3] - a[2] * x[2] - a[1] * x[1]) * a[0];
  }
}

} // namespace argil::fem::elimination
