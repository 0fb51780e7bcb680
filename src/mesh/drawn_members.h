#pragma once

#include "geometry/drawing.h"
#include "geometry/layout.h"
#include "input/section.h"

namespace argil::mesh {

/// Makes each member's line start at its head, whichever way it was drawn. That of a wall or a pile
/// is its top. That of a reinforcement is its end at the face or at a wall, or else on a border of
/// regions, which digging may lay bare. Where both ends are alike, the line stays as it is.
void put_heads_first(geometry::Layers &layers, const std::vector<geometry::Region> &regions,
                     input::Section &root, double tolerance);

} // namespace argil::mesh
