#pragma once

#include "geometry/plane.h"
#include "mesh/boundaries.h"
#include "mesh/files/file_mesh.h"
#include "target.h"

/// A mesh that is accepted must keep all that CoarseMesh promises.
inline void import_and_check(const argil::mesh::FileMesh &source) {
  using namespace argil::mesh;
  CoarseMesh mesh = import_mesh(source, {.allows_contact = source.nodes.size() % 2 == 0});
  name_boundaries(mesh, {}, {});
  for (const CoarseMesh::Cell &cell : mesh.cells) {
    require(argil::plane::worst_corner(mesh.vertices, cell.vertices) > 0, "each cell is convex");
    require(cell.zone < mesh.zones.size(), "each cell has a zone");
  }
  std::size_t sides = 0;
  for (const CoarseMesh::Edge &edge : mesh.edges)
    sides += edge.on_outline() ? 1 : 2;
  require(sides == 4 * mesh.cells.size(), "no edge has more than two cells");
  for (const CoarseMesh::Boundary &boundary : mesh.boundaries)
    for (const unsigned edge : boundary.edges)
      require(edge < mesh.edges.size(), "boundaries are made of edges");
}
