#pragma once

#include "fem/loads.h"
#include "fem/strain_operator.h"
#include "model/model.h"

namespace argil::fem {

/// The faces on these edges whose cells are present.
std::vector<Face> present_faces(const model::Model &model, const Elements &elements,
                                std::span<const unsigned> edges);

/// The complete vector of the forces that the effective stress must carry: weight, earthquake,
/// surcharges, boundary pressures, free water and the pore pressure.
NodalVector model_loads(const model::Model &model, const StrainOperator &strain);

/// The complete vector that is 1 where the model's supports hold a displacement.
NodalVector model_supports(const model::Model &model, const Elements &elements,
                           unsigned components = 2);

/// The complete vector of how far the supports move, in x and y.
NodalVector support_motions(const model::Model &model, const Elements &elements);

/// The sum of the sizes of the loads in x and y that the supports do not take at once. Collective.
double free_load(const Elements &elements, const NodalVector &loads, const NodalVector &held);

} // namespace argil::fem
