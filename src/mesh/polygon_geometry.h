#pragma once

#include "geometry/smoothing.h"
#include "mesh/boundaries.h"
#include "mesh/geometry.h"

namespace argil::mesh {

/// A geometry of polygons, which Gmsh meshes.
class PolygonGeometry : public Geometry {
public:
  /// Checks the regions, and reads the keys that all such geometries share.
  /// The user's boundaries are added to `lines`. `metre` is the length of one in the file's unit.
  PolygonGeometry(input::Section &geometry, std::vector<geometry::Region> regions,
                  std::vector<NamedLine> lines = {}, double metre = 1);

  CoarseMesh make_mesh(const MeshRequest &request) const override;

private:
  std::vector<geometry::Region> regions_;
  std::vector<NamedLine> lines_;
  input::Location location_;
  geometry::Layout layout_;
  std::vector<double> size_caps_;
  geometry::SmoothingLimit smoothing_;
  bool has_free_ends_;
};

/// Meshes a layout with vertices at the edges of the loads, and edges along the inner lines.
CoarseMesh mesh_for_loads(const geometry::Layout &given,
                          const std::vector<geometry::Region> &regions,
                          const std::vector<double> &size_caps, const MeshRequest &request);

/// The zone of a geometry that has only one.
Zone read_only_zone(input::Section &geometry);

} // namespace argil::mesh
