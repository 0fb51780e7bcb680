#include "material/flow_rule.h"

#include "material/plastic_model.h"

namespace argil::material {

namespace {

const Parts *parts_of(const Model &model) {
  const auto *plastic = dynamic_cast<const PlasticModel *>(&model);
  return plastic ? &plastic->parts() : nullptr;
}

} // namespace

bool uses_davis(const Model &model) {
  const Parts *parts = parts_of(model);
  return parts && parts->reduction.davis != Reduction::Davis::none;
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
  if (model->plane_strength() && !(kind == StandIn::associated && uses_davis(*model)))
    return model;
  const Parts *given = parts_of(*model);
  if (!given || !given->shape.dent.empty())
    return nullptr;
  Parts parts = *given;
  if (kind == StandIn::associated)
    parts.reduction = {};
  if (kind == StandIn::davis) {
    // Davis's soil is no floor under one that softens, or that flows along another shape.
    if (parts.evolution.softens() || !parts.criterion->potential_has_its_shape)
      return nullptr;
    parts.reduction = {Reduction::Davis::b, parts.peak_friction(), parts.dilation};
  }
  parts.associated = true;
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
