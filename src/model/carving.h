#pragma once

#include "model/model.h"

namespace argil::model {

/// For each zone that is absent, the lowest one of those that form one void with it. The model
/// must not be carved yet.
std::vector<unsigned> find_voids(const Model &model);

/// Makes the mesh's edges and its default boundaries those of the ground that is present. A face
/// that is laid bare joins `top` if its void is open to the air, and else `holes`. An edge with no
/// ground gets the same cell on both sides, so that it bounds nothing.
void carve(Model &model);

} // namespace argil::model
