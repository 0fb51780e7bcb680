#pragma once

#include "fem/elements.h"
#include "mesh/patches.h"
#include "model/model.h"

namespace argil::fem {

/// The patches of some elements, and nodal fields at their vertices.
class PatchSampler {
public:
  explicit PatchSampler(const Elements &elements, bool curved = false);

  const mesh::Patches &patches() const { return patches_; }

  /// One component of a complete nodal vector.
  std::vector<double> at_vertices(std::span<const double> vector, unsigned components,
                                  unsigned component) const;

private:
  const Elements &elements_;
  mesh::Patches patches_;
  unsigned lattice_size_;
  /// Column-major: each own node's shape function at a cell's lattice of vertices.
  std::vector<double> shapes_;
  /// For each cell, the vertices of its lattice.
  std::vector<unsigned> lattices_;
};

/// Those of the cells that are present, with the same vertices.
mesh::Patches present_patches(const model::Model &model, const Elements &elements,
                              const mesh::Patches &all);

} // namespace argil::fem
