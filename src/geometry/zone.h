#pragma once

#include "input/error.h"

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
};

} // namespace argil::geometry
