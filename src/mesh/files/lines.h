#pragma once

#include "mesh/files/file_mesh.h"
#include "mesh/mixed_mesh.h"

#include <functional>

namespace argil::mesh {

/// Fills the mesh's lines from the file's line elements, surfaces and node sets.
/// `vertex_of` gives the vertex for the id of a node, or `no_cell` if it is no cell's corner.
void gather_lines(const FileMesh &source, const std::function<unsigned(unsigned)> &vertex_of,
                  MixedMesh &mesh);

} // namespace argil::mesh
