#pragma once

#include "mesh/files/file_mesh.h"
#include "mesh/mixed_mesh.h"

namespace argil::mesh {

/// Turns all cells counter-clockwise. Refuses cells that are flat, twisted, inverted or overlap,
/// and a mesh that is cracked or in pieces. `origins` holds the element of each cell.
/// If `allows_contact`, pieces that rest against each other give a warning instead.
std::optional<std::string> orient_and_check(MixedMesh &mesh,
                                            const std::vector<const FileMesh::Element *> &origins,
                                            const std::string &file, bool allows_contact);

/// Corners that are straighter than this make a quadrilateral into two triangles.
constexpr double widest_file_corner = 3.14;

} // namespace argil::mesh
