#pragma once

#include "mesh/files/abaqus_keyword.h"

namespace argil::mesh::abaqus {

/// Where an instance puts its part: a shift, and then a turn about a line.
struct Placement {
  using Vector = std::array<double, 3>;

  Vector shift = {};
  Vector pivot = {};
  /// Of unit length.
  Vector axis = {};
  /// In radians, by the right-hand rule.
  double angle = 0;

  Vector operator()(Vector position) const;
};

/// From the data lines of *Instance.
Placement read_placement(Lines &lines, const FileMesh &mesh);

} // namespace argil::mesh::abaqus
