#pragma once

#include "model/model.h"
#include "output/picture.h"

namespace argil::output {

/// The section with its materials, water, loads and supports, so that a mistake shows.
Picture draw_section(const model::Model &model, const Canvas &canvas);

/// The same, without the loads and supports.
Picture draw_flow_conditions(const model::Model &model, const Canvas &canvas);

/// Adds the outline, the borders between materials, the water table and the members to a picture of
/// a field.
void draw_outlines(const model::Model &model, Picture &picture);

} // namespace argil::output
