#pragma once

#include "material/soil.h"
#include "mesh/geometry.h"
#include "model/actions.h"

#include <mpi.h>

namespace argil::model {

/// A meshed section with its soils, water, loads and supports. Every rank holds it whole.
struct Model {
  mesh::CoarseMesh mesh;
  std::vector<material::Soil> soils;
  std::vector<unsigned> soil_of_zone;
  Actions actions;
  /// For each coarse edge, whether it is held in x and in y.
  std::vector<std::array<bool, 2>> supports;
  /// For each zone, whether it is dug out or not yet placed. Empty if all are there.
  std::vector<bool> absent_zones = {};

  bool present(unsigned coarse_cell) const {
    return absent_zones.empty() || !absent_zones[mesh.cells[coarse_cell].zone];
  }
  unsigned soil_index(unsigned coarse_cell) const {
    return soil_of_zone[mesh.cells[coarse_cell].zone];
  }
  const material::Soil &soil(unsigned coarse_cell) const { return soils[soil_index(coarse_cell)]; }

  /// The edges of a boundary that the user named at this place. Refuses one that does not exist.
  const std::vector<unsigned> &boundary_edges(std::string_view name,
                                              const input::Location &where) const;
  /// The edges of the outline that have no support.
  std::vector<unsigned> free_edges() const;
  /// Those of them that face up and have nothing above them, on which a surcharge can lie.
  std::vector<unsigned> ground_surface() const;
};

/// Meshes on rank 0, and checks the ground against the mesh. Collective.
Model make_model(const mesh::Geometry &geometry, std::vector<material::Soil> soils, Actions actions,
                 MPI_Comm communicator, bool only_to_view = false);

/// Refuses supports that leave the whole model free to slide or turn.
void require_support(const Model &model, const input::Location &file);

/// What looks like a mistake in the model, though it can be solved.
std::vector<std::string> model_warnings(const Model &model);

} // namespace argil::model
