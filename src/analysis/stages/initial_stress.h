#pragma once

#include "analysis/stages/plan.h"

namespace argil::analysis {

/// Gives the cells that are present their initial stress. Returns a warning if the soil cannot
/// carry it. Collective.
std::optional<std::string> set_initial_stress(const InitialStress &initial,
                                              const model::Model &model,
                                              const fem::StrainOperator &strain, State &state);

/// Makes a cell's soil new, with this stress at each point.
void renew_cell(const model::Model &model, const fem::Elements &elements, std::size_t cell,
                const std::function<material::Kelvin(const mesh::Point &)> &stress, State &state);

/// What divides the strength at each point. Empty if there is no spot. Collective.
std::vector<double> weakness(const std::vector<WeakSpot> &spots, const fem::Elements &elements);

} // namespace argil::analysis
