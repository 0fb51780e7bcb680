#pragma once

#include "input/error.h"

#include <vector>

namespace argil::geometry {

/// A region of the geometry or a zone of a mesh file.
struct Zone {
  std::string name;
  /// The name of the material that it asks for.
  std::string material;
  /// Whether the user wrote that name, so that no other material may stand in for it.
  bool names_material = false;
  input::Location location;
  /// A second choice, if no material has that name: the one that a mesh file assigns to the zone.
  std::string file_material = {};
  /// The zones that have taken some of its cells, though they do not lie wholly within it. The file
  /// does not say which of the two was meant there, so they must have the same material.
  std::vector<unsigned> rivals = {};
};

} // namespace argil::geometry
