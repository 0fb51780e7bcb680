#include "material/strength/criterion.h"

#include "material/loader.h"
#include "material/plastic_model.h"

#include <algorithm>

namespace argil::material {
namespace {

std::vector<CriterionKind> &kinds() {
  static std::vector<CriterionKind> all;
  return all;
}

} // namespace

std::unique_ptr<PlaneStrength> Criterion::plane_strength(const Parts &) const {
  return nullptr;
}

std::unique_ptr<Shortcut> Criterion::shortcut(const Parts &) const {
  return nullptr;
}

RegisterCriterion::RegisterCriterion(const CriterionKind &kind) {
  const auto read = [kind](input::Section &section, const Context &context) {
    return std::make_shared<PlasticModel>(read_parts(section, context, kind));
  };
  const std::size_t before = model_names().size();
  const RegisterModel model({kind.name, read, kind.undrained});
  if (model_names().size() > before)
    kinds().insert(std::ranges::lower_bound(kinds(), kind.name, {}, &CriterionKind::name), kind);
}

std::optional<CriterionKind> withdraw_criterion(const std::string &name) {
  const auto place = std::ranges::find(kinds(), name, &CriterionKind::name);
  if (place == kinds().end())
    return std::nullopt;
  CriterionKind kind = std::move(*place);
  kinds().erase(place);
  return kind;
}

const std::vector<CriterionKind> &criterion_kinds() {
  return kinds();
}

} // namespace argil::material
