#pragma once

#include "fem/batches.h"

#include <functional>

namespace argil::fem {

/// How the strain at a point follows the gradient of the displacement.
struct StrainSlopes {
  /// A row for each component of the strain, before the projection.
  std::array<Gradient, 3> strain;
  /// The stiffness that the stress gives by itself. It is symmetric, and this is one triangle.
  std::array<Lanes, 10> prestress;

  static constexpr unsigned in_triangle(unsigned i, unsigned j) {
    return i < j ? j * (j + 1) / 2 + i : i * (i + 1) / 2 + j;
  }
};

/// ∫ N ε over a cell, for one component of the strain.
struct StrainMoment {
  unsigned component;
  /// N at the cell's points.
  std::vector<double> shape;
};

/// Both are column-major, with a column for x at each listed node, and then for y.
struct CellMatrices {
  /// ∫ B̄ᵀ D B̄.
  std::span<double> stiffness;
  /// A row for each StrainMoment that was asked for.
  std::span<double> moments;
};

/// The matrices are valid during the call.
using CellVisit = std::function<void(std::size_t cell, const CellMatrices &)>;

/// Works out the matrices of a batch of cells. Without the projection, the stiffness is summed
/// along ξ and then along η. The projection adds two outer products for each of its polynomials.
class CellAssembler {
public:
  CellAssembler(const Batches &batches, std::span<const StrainMoment> moments);

  /// Takes the slopes at the points of this batch, and the tangents at all points.
  void assemble(std::size_t batch, const StrainSlopes *slopes,
                std::span<const PlaneMatrix> tangents, const CellVisit &visit);

private:
  void pull_back(std::size_t batch, const StrainSlopes *slopes,
                 std::span<const PlaneMatrix> tangents);
  void sum_over_points();
  void add_projected_volume(std::size_t batch, const StrainSlopes *slopes);
  void find_moments(std::size_t batch, const StrainSlopes *slopes);
  void hand_out(std::size_t batch, const CellVisit &visit);

  const Batches &batches_;
  std::span<const StrainMoment> moments_;
  unsigned count_;
  unsigned size_;

  /// For each point, the rows of D.
  std::vector<std::array<PlaneLanes, 3>> tangents_;
  /// For each point, the weighted tangent between derivatives by ξ and η.
  std::vector<std::array<Gradient, 4>> pulled_;
  /// The columns of the left factors of the outer products, and those of the right ones.
  std::vector<Lanes> left_, right_;
  /// The stiffness, followed by the moments.
  std::vector<Lanes> matrices_;
  /// The same, cell by cell.
  std::vector<double> separate_;
};

} // namespace argil::fem
