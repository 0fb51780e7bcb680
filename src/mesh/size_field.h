#pragma once

#include "geometry/layout.h"
#include "mesh/coarse_mesh.h"

namespace argil::mesh {

/// What is asked of the cells' size, beyond what the shape of the layout calls for.
struct SizeRequest {
  /// For each region, the largest size, or infinity.
  std::vector<double> caps;
  /// Points of the ground where a load begins or ends.
  std::vector<Point> load_edges;
};

/// The wanted length of a cell's edge at each point of the first mesh.
class SizeField {
public:
  SizeField(const geometry::Layout &layout, const SizeRequest &request);

  double operator()(const Point &point, unsigned region) const;

private:
  /// The size along a line or at a point. It grows with the distance from there.
  struct Source {
    Point from;
    Point to;
    double size;
  };

  void add_ground(const geometry::Layout &layout);
  void add_load_edges(const std::vector<Point> &load_edges);
  void add_thin_layers(const geometry::Layout &layout);

  std::vector<Source> sources_;
  std::vector<double> caps_;
  double face_size_ = 0;
  double far_size_ = 0;
};

} // namespace argil::mesh
