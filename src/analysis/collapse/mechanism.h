#pragma once

#include "analysis/collapse/mesh_solution.h"
#include "fem/patch_sampler.h"
#include "model/model.h"

namespace argil::analysis {

/// The sliding mass.
struct Mechanism {
  /// Its underside, from the entry behind it to the exit ahead of it. Empty if nothing moves.
  std::vector<mesh::Point> slip_surface;
  double area = 0;
  /// The greatest vertical distance from the slip surface to the ground.
  double depth = 0;
  /// The corners of the box around it.
  std::array<mesh::Point, 2> box = {};
  /// The mean speed in its shear bands, at the solution's own scale.
  double band_speed = 0;
  bool reaches_side = false;
  bool reaches_base = false;
};

/// Collective. Every rank gets the whole result.
Mechanism find_mechanism(const model::Model &model, const MeshSolution &solution,
                         const fem::PatchSampler &sampler);

/// The size of the velocity at the patches' vertices.
std::vector<double> vertex_speeds(const MeshSolution &solution, const fem::PatchSampler &sampler);

/// The mean over each patch's corners.
std::vector<double> patch_means(const mesh::Patches &patches, std::span<const double> at_vertices);

} // namespace argil::analysis
