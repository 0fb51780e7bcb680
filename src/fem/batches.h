#pragma once

#include "fem/elements.h"
#include "fem/lanes.h"
#include "material/tensor.h"

#include <type_traits>

namespace argil::fem {

using material::PlaneMatrix;
using material::PlaneVector;

/// ∂u/∂x, ∂u/∂y, ∂v/∂x and ∂v/∂y, or the stresses that do work on them.
using Gradient = std::array<Lanes, 4>;
/// A strain or a stress, as PlaneVector.
using PlaneLanes = std::array<Lanes, 3>;

/// A rank's cells in batches of eight, with a lane for each. The last cell fills the spare lanes.
/// A pointer argument has an entry for each point of a cell, unless it is said to be nodal.
class Batches {
public:
  /// See StrainOperator.
  Batches(const Elements &elements, unsigned components, const std::vector<bool> &projected);

  const Elements &elements() const { return elements_; }
  unsigned components() const { return components_; }
  std::size_t size() const { return projections_.size(); }
  /// How many of its lanes are not spare.
  unsigned cells_in(std::size_t batch) const {
    return std::min<std::size_t>(Lanes::size, elements_.cells() - batch * Lanes::size);
  }
  std::size_t cell_in(std::size_t batch, unsigned lane) const {
    return std::min(batch * Lanes::size + lane, elements_.cells() - 1);
  }
  /// The first point of the cell in each lane.
  std::array<std::size_t, Lanes::size> first_points(std::size_t batch) const;

  struct Geometry {
    /// As Elements::InverseJacobian.
    Gradient inverse;
    Lanes weight;
  };
  const Geometry *geometry(std::size_t batch) const { return &geometry_[batch * count_]; }

  /// The shape functions along a line, or their slopes: for each Gauss point, all nodes.
  const double *line_values() const { return line_values_.data(); }
  const double *line_slopes() const { return line_slopes_.data(); }

  /// Calls `work` with the count of nodes along a line. For the usual degrees that is a constant,
  /// so that the loops over it unroll.
  template <typename Work>
  void with_line(const Work &work) const {
    if (line_ == 3)
      return work(std::integral_constant<unsigned, 3>());
    if (line_ == 4)
      return work(std::integral_constant<unsigned, 4>());
    return line_ == 5 ? work(std::integral_constant<unsigned, 5>()) : work(line_);
  }

  struct Projection {
    /// 1 in a cell that has no projection, and else 0.
    Lanes kept = 1;
    /// For each orthonormal polynomial, its values at the points. Zero in such a cell, and empty if
    /// all are such.
    std::vector<Lanes> polynomials;
  };
  const Projection &projection(std::size_t batch) const { return projections_[batch]; }
  /// Replaces the first component by its projection.
  void project(std::size_t batch, PlaneLanes *values) const;

  void load(std::size_t batch, std::span<const PlaneVector> all, PlaneLanes *values) const;
  void store(std::size_t batch, const PlaneLanes *values, std::span<PlaneVector> all) const;

  /// From a complete vector.
  void gradients(std::size_t batch, std::span<const double> displacements, Gradient *result) const;
  /// The transpose, integrated: `nodal` gets the forces in x at the own nodes, and then those in y.
  void divergence(std::size_t batch, const Gradient *stresses, Lanes *nodal) const;
  /// Adds those forces to a vector.
  void add_divergence(std::size_t batch, const Gradient *stresses, std::span<double> forces) const;

private:
  const Elements &elements_;
  unsigned components_;
  unsigned line_;
  unsigned count_;
  std::vector<double> line_values_, line_slopes_;
  std::vector<Geometry> geometry_;
  std::vector<Projection> projections_;
};

} // namespace argil::fem
