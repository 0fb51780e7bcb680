#pragma once

#include "geometry/drawing.h"
#include "input/section.h"

namespace argil::model {

/// The lines on the layer that this key names. Refuses a layer with none, and a geometry that is
/// no drawing, for which `layers` is null.
const std::vector<geometry::Polyline> &read_drawn_lines(input::Section &section,
                                                        const input::Key<std::string> &key,
                                                        const geometry::Layers *layers);

} // namespace argil::model
