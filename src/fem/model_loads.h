#pragma once

#include "fem/loads.h"
#include "fem/strain_operator.h"
#include "model/model.h"

namespace argil::fem {

/// The faces on these edges whose cells are present.
std::vector<Face> present_faces(const model::Model &model, const Elements &elements,
                                std::span<const unsigned> edges);

/// The complete vector of the forces that the effective stress must carry: weight, earthquake,
/// surcharges, boundary pressures, free water and the steady pore pressure.
NodalVector model_loads(const model::Model &model, const StrainOperator &strain);

/// The complete vector that is 1 where the model's supports hold a displacement.
NodalVector model_supports(const model::Model &model, const Elements &elements,
                           unsigned components = 2);

} // namespace argil::fem
