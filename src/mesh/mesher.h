#pragma once

#include "mesh/size_field.h"

namespace argil::mesh {

/// Convex quadrilaterals, with each region as a zone and no boundaries yet.
CoarseMesh mesh_layout(const geometry::Layout &layout, const std::vector<geometry::Region> &regions,
                       SizeRequest request);

} // namespace argil::mesh
