#include "material/flow_rule.h"

#include "material/plastic_model.h"

namespace argil::material {

namespace {

const Parts *parts_of(const Model &model) {
  const auto *plastic = dynamic_cast<const PlasticModel *>(&model);
  return plastic ? &plastic->parts() : nullptr;
}

/// Makes the flow associated, on the surface of the soil itself or of Davis's equivalent.
void associate(Parts &parts, Reduction::Davis davis) {
  const GivenFlow &given = parts.given_flow;
  parts.associated = true;
  parts.criterion = given.criterion;
  parts.davis = given.dilates_less ? davis : Reduction::Davis::none;
  parts.reduction = {parts.davis, parts.peak_friction(), parts.dilation};
  if (parts.davis == Reduction::Davis::none)
    return;
  if (auto equivalent = given.criterion->davis_equivalent(parts.reduction)) {
    parts.criterion = std::move(equivalent);
    parts.reduction = {};
  }
}

} // namespace

std::shared_ptr<const Model> with_flow(const std::shared_ptr<const Model> &model, FlowRule rule) {
  const Parts *present = parts_of(*model);
  if (!present || present->given_flow.is_associated)
    return model;
  const GivenFlow &given = present->given_flow;
  const bool is_associated =
      rule == FlowRule::associated || (!given.is_stated && rule != FlowRule::without_dilation);
  const bool is_true = !is_associated && (rule == FlowRule::standard_from_state ||
                                          given.davis == Reduction::Davis::none);
  Parts parts = *present;
  associate(parts, is_associated || is_true ? Reduction::Davis::none : given.davis);
  parts.associated = !is_true;
  if (parts.associated == present->associated && parts.davis == present->davis)
    return model;
  return std::make_shared<PlasticModel>(std::move(parts));
}

bool uses_davis(const Model &model) {
  const Parts *parts = parts_of(model);
  return parts && parts->davis != Reduction::Davis::none;
}

bool assumes_full_dilation(const Model &model) {
  const Parts *parts = parts_of(model);
  return parts && !parts->given_flow.is_stated && parts->given_flow.dilates_less &&
         !has_less_dilation(model);
}

std::string open_question(const Model &model) {
  const Parts *parts = parts_of(model);
  return parts ? parts->given_flow.criterion->open_question : "";
}

bool carries_tension(const Model &model) {
  const Parts *parts = parts_of(model);
  if (!parts)
    return false;
  const Profile &cohesion = parts->criterion->reference.cohesion;
  return cohesion.top + cohesion.gradient > 0 && parts->cut_off != 0.0;
}

bool has_cut_off(const Model &model) {
  if (const Parts *parts = parts_of(model))
    return parts->cut_off.has_value();
  return model.plane_strength() && model.plane_strength()->cones_per_point() > 1;
}

bool has_less_dilation(const Model &model) {
  return uses_davis(model) || model.traits().band_loss > 1e-12;
}

std::shared_ptr<const Model> stand_in(const std::shared_ptr<const Model> &model, StandIn kind) {
  const Parts *given = parts_of(*model);
  const bool forgets_flow =
      kind == StandIn::associated && given && !given->given_flow.is_associated;
  if (model->plane_strength() && !forgets_flow)
    return model;
  if (!given || !given->shape.dent.empty())
    return nullptr;
  // Davis's soil is no floor under one that softens, or that flows along another shape.
  if (kind == StandIn::davis &&
      (given->evolution.softens() || !given->criterion->potential_has_its_shape))
    return nullptr;
  Parts parts = *given;
  associate(parts, kind == StandIn::davis     ? Reduction::Davis::b
                   : kind == StandIn::ceiling ? parts.davis
                                              : Reduction::Davis::none);
  if (forgets_flow)
    parts.given_flow = {.criterion = parts.criterion};
  parts.evolution.softening = {};
  parts.evolution.residual_cohesion_ratio = parts.evolution.residual_friction_ratio = 1;
  return std::make_shared<PlasticModel>(std::move(parts));
}

std::optional<double> dilatancy(const Model &model, const Position &place) {
  std::vector<double> start(state::common_size + model.own_variables().size(), 0.0);
  std::fill_n(start.begin(), 3,
              std::max(10 * model.readout(place, {1, 1, 1, 0}, 0, 0).cohesion, 100.0));
  model.initialize(place, start);
  std::vector<double> end = start;
  for (int doubling = -20; doubling < 0; ++doubling) {
    const double shear = std::ldexp(1.0, doubling);
    const Response response =
        model.integrate({.strain = {-shear, shear, 0, 0}, .position = place}, start, end);
    const double *plastic = &end[state::plastic_strain];
    if (response.converged && response.plastic && end[state::kappa] > 0)
      return -(plastic[0] + plastic[1] + plastic[2]) / end[state::kappa];
  }
  return std::nullopt;
}

double undrained_centre(const Model &model, const Kelvin &stress) {
  // Mohr-Coulomb's flow leaves σzz alone. A cone's flow brings it to the mean stress, which stays.
  const Parts *parts = parts_of(model);
  const bool keeps_centre = !parts || parts->criterion->potential == Potential::coulomb;
  return keeps_centre ? stress.head<2>().mean() : stress.head<3>().mean();
}

} // namespace argil::material
