#pragma once

#include "fem/elements.h"
#include "material/tensor.h"

namespace argil::fem {

/// The stiffness of a cell without projection, summed over ξ and over η in turn. For Q4 that is a
/// quarter of the work of BᵀDB.
class TensorProduct {
public:
  explicit TensorProduct(const Elements &elements);

  /// Fills a matrix laid out as that of StrainOperator::cell_stiffness.
  void stiffness(std::size_t cell, std::span<const material::PlaneMatrix> tangents, double *matrix);

private:
  void pull_back(std::size_t cell, std::span<const material::PlaneMatrix> tangents);

  const Elements &elements_;
  unsigned line_;
  /// Products of two shape functions along a line, or of their slopes, at its Gauss points. There
  /// is a set for each of the four terms: row and column differentiated by ξ or by η.
  std::vector<double> along_xi_, along_eta_;
  std::vector<double> coefficients_, half_summed_, summed_;
};

} // namespace argil::fem
