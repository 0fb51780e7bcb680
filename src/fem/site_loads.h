#pragma once

#include "fem/loads.h"
#include "fem/site.h"
#include "fem/strain_operator.h"

namespace argil::fem {

/// The faces on these edges whose cells are present.
std::vector<Face> present_faces(const Site &site, const Elements &elements,
                                std::span<const unsigned> edges);

/// The complete vector of the forces that the effective stress must carry: weight, earthquake,
/// surcharges, boundary pressures, free water and the steady pore pressure.
NodalVector site_loads(const Site &site, const StrainOperator &strain);

/// The complete vector that is 1 where the site's supports hold a displacement.
NodalVector site_supports(const Site &site, const Elements &elements, unsigned components = 2);

} // namespace argil::fem
