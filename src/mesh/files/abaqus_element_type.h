#pragma once

#include "mesh/files/file_mesh.h"

namespace argil::mesh::abaqus {

struct ElementType {
  /// Zero for what is no part of the section: a spring, a mass, an infinite element.
  unsigned corner_count = 0;
  unsigned node_count = 0;
  bool is_axisymmetric = false;
};

/// Refuses solid and unknown types.
ElementType element_type(std::string_view name, const FileMesh &mesh);

} // namespace argil::mesh::abaqus
