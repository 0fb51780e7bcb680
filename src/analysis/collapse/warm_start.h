#pragma once

#include "analysis/cone/interior_point.h"
#include "fem/elements.h"
#include "mesh/forest.h"

/// Carries the optimizer's state from one mesh to the next, where it saves a third of the steps.
namespace argil::analysis {

/// For Forest::refine.
mesh::CellData bequeath(const fem::Elements &elements, std::span<const PointState> states);

/// From Forest::inherited.
std::vector<PointState> inherit(const fem::Elements &elements, const mesh::CellData &data);

} // namespace argil::analysis
