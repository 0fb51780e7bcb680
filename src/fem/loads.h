#pragma once

#include "fem/elements.h"

#include <functional>
#include <limits>

/// The functions that add forces add this rank's share. Nodes::sum completes the vector, whose
/// first two components are x and y.
namespace argil::fem {

/// A face of one of this rank's cells.
struct Face {
  std::size_t cell;
  unsigned number;
  unsigned coarse_edge;
};

/// The faces that lie on these coarse edges. An edge inside the mesh has faces on both sides.
std::vector<Face> faces_on(const Elements &elements, const mesh::CoarseMesh &coarse,
                           std::span<const unsigned> edges);

/// The listed nodes whose shape functions do not vanish on a face.
std::vector<unsigned> nodes_on(const Elements &elements, const Face &face);

/// Adds a pressure that pushes into the cell, on the part of a straight face from `from_x` to
/// `to_x`, or on the whole of any face.
void add_pressure(const Elements &elements, const Face &face,
                  const std::function<double(const Point &)> &pressure, unsigned components,
                  std::span<double> forces,
                  double from_x = -std::numeric_limits<double>::infinity(),
                  double to_x = std::numeric_limits<double>::infinity());

/// Adds a force per volume that is constant in pieces, such as the weight on either side of a water
/// table. Where it jumps within the cell, the integration follows the jump.
void add_body_force(const Elements &elements, std::size_t cell,
                    const std::function<Point(const Point &)> &force, unsigned components,
                    std::span<double> forces);

} // namespace argil::fem
