#pragma once

#include "material/soil.h"

namespace argil::material {

/// For an analysis that divides the strength by a factor. Throws InputError if the soil is a UMAT
/// that would ignore it.
void require_reducible(const Soil &soil);

} // namespace argil::material
