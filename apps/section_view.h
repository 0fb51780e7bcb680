#pragma once

#include "fem/site.h"
#include "output/picture.h"

namespace argil::apps {

/// The section with its materials, water, loads and supports, so that a mistake shows.
output::Picture draw_section(const fem::Site &site, MPI_Comm communicator);

/// Adds the outline, the borders between materials and the water table to a picture of a field.
void draw_outlines(const fem::Site &site, output::Picture &picture);

} // namespace argil::apps
