#pragma once

#include "input/section.h"
#include "mesh/coarse_mesh.h"

namespace argil::mesh {

/// A boundary that is given by a polyline along edges.
struct NamedLine {
  std::string name;
  std::vector<Point> points;
  input::Location location;
};

/// How far a point of such a line may lie from an edge, as a share of the model's extent.
constexpr double line_tolerance = 2e-4;

/// The subsections `Boundary NAME`.
std::vector<NamedLine> read_named_lines(input::Section &geometry);

/// The key `Free ends`.
bool read_free_ends(input::Section &geometry);

/// Adds the lines as boundaries, each in place of any earlier one of its name, and then those of
/// the default boundaries whose names are still free. Unless `has_free_ends`, it refuses an end of
/// the section that may be either a free face or one of those.
void name_boundaries(CoarseMesh &mesh, const std::vector<NamedLine> &lines,
                     const input::Location &geometry, bool has_free_ends = false);

/// Adds the part of a line that lies in the mesh as a boundary. The mesh must have been asked to
/// follow it. Refuses a line that misses the mesh, or that cuts its cells.
void name_inner_line(CoarseMesh &mesh, const NamedLine &line);

} // namespace argil::mesh
