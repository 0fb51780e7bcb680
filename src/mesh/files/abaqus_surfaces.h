#pragma once

#include "mesh/files/abaqus_sets.h"

namespace argil::mesh::abaqus {

/// Reads *Surface, once all elements are known.
class SurfaceReader {
public:
  SurfaceReader(FileMesh &mesh, Sets &sets) : mesh_(mesh), sets_(sets) {}

  void read(const Keyword &keyword, Lines &lines);

private:
  Surface of_elements(Lines &lines);
  Surface of_nodes(Lines &lines);
  Surface combined(std::string_view operation, Lines &lines);
  void add_face(const FileMesh::Element &element, std::string_view label, Surface &surface);
  void add_free_faces(const FileMesh::Element &element, Surface &surface);

  FileMesh &mesh_;
  Sets &sets_;
  /// The sides of all cells, sorted. An inner side is there twice.
  std::vector<std::array<unsigned, 2>> cell_sides_;
};

} // namespace argil::mesh::abaqus
