#pragma once

#include "model/model.h"

/// Strengths that follow the ground: from the top of a layer, or from the effective stress.
namespace argil::model {

bool needs_profile_depth(const material::Soil &soil);

/// For Model::profile_depths, from the ground as it stands in `reference`.
std::shared_ptr<const Field> profile_depth(Model reference, unsigned soil);

/// The regions that the soil has not consolidated under. Null if it has no stress history.
const std::vector<std::string> *later_regions(const material::Soil &soil);

/// Refuses a stress history that names no region, or one of its own soil.
void check_profiles(const Model &model);

/// Refuses a stress history with no least strength that has none under a fill or a load. The
/// model's profile depths must be set.
void require_least_strengths(const Model &model);

/// Says what weight each stress history takes in.
std::vector<std::string> profile_notes(const Model &model);

} // namespace argil::model
