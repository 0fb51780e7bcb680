#include "model/profiles.h"

#include "input/text.h"
#include "material/strength/profile.h"
#include "model/carving.h"
#include "model/pore_pressure.h"

#include <fmt/format.h>

namespace argil::model {
namespace {

class ProfileDepth : public Field {
public:
  ProfileDepth(Model reference, unsigned soil)
      : model_(std::move(reference)), pores_(model_), soil_(soil),
        profile_(*material::profile_of(*model_.soils[soil].model)) {}

  double at(unsigned cell, const Point &place) const override {
    if (profile_.history)
      return profile_.history->equivalent_stress(
                 model_.present(cell) ? pores_.vertical_effective_stress(cell, place) : 0) -
             profile_.top / profile_.gradient;
    const auto layers = pores_.verticals().above(place);
    const bool is_inside = !layers.empty() && layers[0].bottom == place[1] &&
                           model_.soil_index(layers[0].cell) == soil_;
    return is_inside ? layers[0].top - place[1] : 0;
  }
  double resolution(unsigned, const Point &) const override { return 0; }

private:
  Model model_;
  PorePressure pores_;
  unsigned soil_;
  material::Profile profile_;
};

} // namespace

bool needs_profile_depth(const material::Soil &soil) {
  const material::Profile *profile = material::profile_of(*soil.model);
  return profile && profile->follows_ground();
}

const std::vector<std::string> *later_regions(const material::Soil &soil) {
  const material::Profile *profile = material::profile_of(*soil.model);
  return profile && profile->history ? &profile->history->later_regions : nullptr;
}

std::shared_ptr<const Field> profile_depth(Model reference, unsigned soil) {
  const material::Profile *profile = material::profile_of(*reference.soils[soil].model);

  reference.profile_depths.clear();
  if (const auto &history = profile->history) {
    const std::vector<bool> later =
        reference.named_zones(history->later_regions, history->location);
    reference.absent_zones.resize(later.size(), false);
    reference.dry_zones.resize(later.size(), false);
    for (unsigned zone = 0; zone < later.size(); ++zone) {
      reference.absent_zones[zone] = reference.absent_zones[zone] || later[zone];
    }
    carve(reference);
  }
  return std::make_shared<ProfileDepth>(std::move(reference), soil);
}

void check_profiles(const Model &model) {
  for (unsigned soil = 0; soil < model.soils.size(); ++soil) {
    const material::Profile *profile = material::profile_of(*model.soils[soil].model);
    if (!profile || !profile->history)
      continue;
    const std::vector<bool> later =
        model.named_zones(profile->history->later_regions, profile->history->location);
    for (unsigned zone = 0; zone < later.size(); ++zone)
      if (later[zone] && model.soil_of_zone[zone] == soil)
        throw input::InputError(profile->history->location,
                                fmt::format("the region \"{}\" is of this material, which would "
                                            "have no strength there. Name the fill on top of it.",
                                            model.mesh.zones[zone].name));
  }
}

std::vector<std::string> profile_notes(const Model &model) {
  std::vector<std::string> notes;
  for (const material::Soil *soil : model.present_soils())
    if (const auto *later = later_regions(*soil))
      notes.push_back(fmt::format(
          "Material {}: its strength is that after consolidating under all the ground above it{}.",
          soil->name,
          later->empty() ? ". If some of that is a new fill, name it under Consolidated before"
                         : " but " + input::join(*later)));
  return notes;
}

} // namespace argil::model
