#include "analysis/incremental/equations.h"

#include "base/parallel.h"
#include "base/timing.h"

namespace argil::analysis {
namespace {

Eigen::Map<Eigen::VectorXd> view(std::vector<double> &values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}
Eigen::Map<const Eigen::VectorXd> view(const std::vector<double> &values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}

} // namespace

void Unknowns::set_sum(const Unknowns &a, double factor, const Unknowns &b) {
  view(nodal) = view(a.nodal) + factor * view(b.nodal);
  view(kappa) = view(a.kappa) + factor * view(b.kappa);
  scalar = a.scalar + factor * b.scalar;
}

Equations::Equations(const Problem &problem, State &state)
    : problem_(problem), state_(state), skeleton_(problem.model, elements(), problem.weakness),
      kinematics_(problem.strain, problem.loading, state),
      averaging_(problem.model, elements(), problem.settings.nonlocal_lumping),
      dissipation_weights_(elements().points(), 0.0), scales_(zero()), solution_(state.solution),
      residual_(zero()), strains_(elements().points()), stresses_(elements().points()),
      averages_(elements().points(), 0.0) {
  skeleton_.measure_moduli(state);
  if (problem.strain.components() > pressure_component)
    water_.emplace(elements(), skeleton_, problem.water);
  std::ranges::fill(scales_.nodal, 1.0);
  const unsigned count = elements().points_per_cell();
  for (const Skeleton::Cell &cell : skeleton_.cells())
    for (unsigned point = cell.index * count; cell.nonlocal && point < (cell.index + 1) * count;
         ++point)
      // A generous softening modulus makes an error in κ a stress.
      scales_.kappa[point] = 0.2 * cell.shear_modulus * std::sqrt(elements().weights()[point]);
  update_softening();
}

Unknowns Equations::zero() const {
  return {fem::NodalVector(state_.solution.size(), 0.0),
          std::vector<double>(averaging_.empty() ? 0 : elements().points(), 0.0)};
}

void Equations::update_softening() {
  const unsigned stride = Skeleton::stride(problem_.model);
  for (std::size_t point = 0; point < state_.softening.size(); ++point)
    state_.softening[point] = state_.variables[point * stride + material::state::kappa];
  averaging_.average(state_.softening, state_.softening);
}

void Equations::begin_step(const Unknowns &predicted, double ratio, double inertia) {
  const timing::Scope timer(timing::Phase::assembly);
  dissipation_target_ = 0;
  time_step_ = problem_.loading.duration * (predicted.scalar - state_.control.progress);
  inertia_ = inertia;
  if (inertia > 0) {
    predicted_strains_.assign(strains_.size(), PlaneVector::Zero());
    view(solution_) = view(state_.solution) + view(predicted.nodal);
    // If this fails, so does the step.
    std::ignore = kinematics_.move_to(predicted.nodal, solution_, predicted_strains_);
  }
  if (problem_.loading.couples_water) {
    water_->deform(kinematics_.predicted_strains(ratio));
    water_->set_step(problem_.loading.lets_water_flow ? time_step_ : 0, ratio);
    known_seepage_ = water_->seepage(state_.solution, state_.seepage);
    water_->set_scales(scales_.nodal);
  }
  // The floor lets flow count where there is no shear stress yet, as at a tension cut-off.
  const double floor = 0.01 * state_.stress_norm / std::sqrt(problem_.model.mesh.area());
  const unsigned stride = Skeleton::stride(problem_.model);
  for (std::size_t point = 0; time_step_ == 0 && point < dissipation_weights_.size(); ++point)
    dissipation_weights_[point] =
        elements().weights()[point] *
        (plane_stress(&state_.variables[point * stride]).tail<2>().norm() +
         (floor > 0 ? floor : 1));
}

double Equations::tolerance() const {
  return problem_.settings.tolerance * std::max(stress_norm_, state_.stress_norm);
}

void Equations::complete(fem::NodalVector &imbalance) const {
  const fem::NodalVector &held = problem_.loading.held;
  for (std::size_t entry = 0; entry < imbalance.size(); ++entry)
    imbalance[entry] = held[entry] > 0 ? 0 : imbalance[entry];
}

bool Equations::evaluate(const Unknowns &trial) {
  const timing::Scope timer(timing::Phase::assembly);
  const Loading &loading = problem_.loading;
  const fem::Nodes &nodes = elements().nodes();
  const unsigned components = problem_.strain.components();
  view(solution_) = view(state_.solution) + view(trial.nodal);
  const bool inverted = !kinematics_.move_to(trial.nodal, solution_, strains_);
  averaging_.average(trial.kappa, averages_);
  const material::Increment step{
      .strength_factor =
          loading.reduces_strength ? std::exp(trial.scalar) : loading.strength_factor,
      .time = loading.start_time + loading.duration * state_.control.progress,
      .time_step = time_step_};
  const Skeleton::Nonlocal rises{trial.kappa, averages_, !loading.reduces_strength};
  const bool failed = inverted || !skeleton_.integrate(state_, strains_, rises, step);
  const auto [added, carried] = inertia_ > 0
                                    ? skeleton_.add_inertia(inertia_, strains_, predicted_strains_)
                                    : std::array{0.0, 0.0};

  std::ranges::copy(skeleton_.stresses(), stresses_.begin());
  if (water_)
    water_->add_pressure(solution_, stresses_);
  forces_.assign(solution_.size(), 0.0);
  kinematics_.add_forces(stresses_, solution_, trial.scalar, forces_);
  if (loading.couples_water)
    water_->add_balance(strains_, trial.nodal, forces_);
  nodes.sum(forces_, components);
  view(residual_.nodal) = view(forces_) - view(state_.stage_forces);
  loading.add_forces(0, trial.scalar, -1, residual_.nodal);

  enum { squares, stress_squares, dissipated, drained, failures, inertial, shear };
  std::array<double, 7> sums = {0, 0, 0, 0, failed ? 1.0 : 0.0, added, carried};
  const std::size_t owned = nodes.owned() * components;
  for (std::size_t entry = pressure_component; loading.couples_water && entry < forces_.size();
       entry += components) {
    residual_.nodal[entry] -= known_seepage_[entry];
    sums[drained] += entry < owned && loading.held[entry] > 0 ? residual_.nodal[entry] : 0;
    forces_[entry] = 0;
  }
  complete(residual_.nodal);
  sums[squares] = view(residual_.nodal).cwiseProduct(view(scales_.nodal)).head(owned).squaredNorm();
  const std::span<const double> increments = skeleton_.kappa_increments();
  const std::span<const double> weights = elements().weights();
  for (std::size_t point = 0; point < increments.size(); ++point) {
    sums[stress_squares] += weights[point] * stresses_[point].squaredNorm();
    sums[dissipated] += dissipation_weights_[point] * increments[point];
  }
  for (std::size_t point = 0; point < trial.kappa.size(); ++point)
    residual_.kappa[point] = scales_.kappa[point] > 0 ? trial.kappa[point] - increments[point] : 0;
  sums[squares] += view(residual_.kappa).cwiseProduct(view(scales_.kappa)).squaredNorm();
  parallel::reduce(sums, MPI_SUM, nodes.communicator());

  stress_norm_ = std::sqrt(sums[stress_squares]);
  dissipation_ = sums[dissipated];
  outflow_ = sums[drained];
  inertia_share_ = sums[inertial] > 0 ? sums[inertial] / (sums[inertial] + sums[shear]) : 0;
  // Any state in equilibrium will do, so the dissipation need be met only roughly.
  residual_.scalar = by_dissipation() ? dissipation_ - dissipation_target_ : 0;
  scales_.scalar = by_dissipation() ? 10 * tolerance() / dissipation_target_ : 1;
  norm_ = std::hypot(std::sqrt(sums[squares]), scales_.scalar * residual_.scalar);
  return sums[failures] == 0 && std::isfinite(norm_) && std::isfinite(stress_norm_);
}

void Equations::differentiate(const Unknowns &change, double damping, Unknowns &result) const {
  const timing::Scope timer(timing::Phase::assembly);
  const Loading &loading = problem_.loading;
  kinematics_.strain_changes(change.nodal, strains_);
  averaging_.average(change.kappa, averages_);
  const std::span<const PlaneMatrix> tangents = skeleton_.tangents();
  for (std::size_t point = 0; point < tangents.size(); ++point)
    stresses_[point].noalias() = tangents[point] * strains_[point];

  const double reduction = loading.reduces_strength ? change.scalar : 0;
  result.kappa = change.kappa;
  result.scalar = 0;
  for (const Skeleton::Flow &flow : skeleton_.flows()) {
    const Skeleton::Cell &cell = skeleton_.cells()[flow.cell];
    const PlaneVector &strain = strains_[flow.point];
    const double softening = averages_[flow.point];
    const double log_factor =
        reduction + (cell.nonlocal ? flow.log_factor_by_own * change.kappa[flow.point] : 0);
    stresses_[flow.point] += damping * cell.shear_modulus * strain +
                             softening * flow.stress_by_softening +
                             log_factor * flow.stress_by_log_factor;
    const double kappa = flow.kappa_by_strain.dot(strain) + softening * flow.kappa_by_softening +
                         log_factor * flow.kappa_by_log_factor;
    if (cell.nonlocal)
      result.kappa[flow.point] -= kappa;
    result.scalar += dissipation_weights_[flow.point] * kappa;
  }
  result.scalar =
      by_dissipation() ? parallel::sum(result.scalar, elements().communicator()) : change.scalar;

  std::ranges::fill(result.nodal, 0.0);
  if (water_)
    water_->add_pressure(change.nodal, stresses_);
  kinematics_.add_force_changes(stresses_, change.nodal, result.nodal);
  if (loading.couples_water)
    water_->add_balance(strains_, change.nodal, result.nodal);
  elements().nodes().sum(result.nodal, problem_.strain.components());
  loading.add_forces(0, 1, -change.scalar, result.nodal);
  complete(result.nodal);
}

double Equations::add_local_flow(std::span<const PlaneVector> strains, double progress,
                                 std::span<double> kappa) const {
  const double log_factor = problem_.loading.reduces_strength ? progress : 0;
  double dissipation = 0;
  for (const Skeleton::Flow &flow : skeleton_.flows()) {
    const double change = flow.feedback() * (flow.kappa_by_strain.dot(strains[flow.point]) +
                                             log_factor * flow.kappa_by_log_factor);
    if (!kappa.empty() && scales_.kappa[flow.point] > 0)
      kappa[flow.point] += change;
    dissipation += dissipation_weights_[flow.point] * change;
  }
  return by_dissipation() ? parallel::sum(dissipation, elements().communicator()) : 0;
}

void Equations::commit(const Unknowns &trial) {
  const timing::Scope timer(timing::Phase::assembly);
  const fem::Nodes &nodes = elements().nodes();
  const unsigned components = problem_.strain.components();
  view(state_.force_increment) = view(forces_) - view(state_.forces);
  state_.control.external_work += (nodes.dot(state_.forces, trial.nodal, components) +
                                   nodes.dot(forces_, trial.nodal, components)) /
                                  2;
  state_.control.external_work +=
      parallel::sum(kinematics_.follower_work(solution_, trial.nodal), nodes.communicator());
  state_.control.outflow += outflow_;
  state_.forces = forces_;
  state_.increment = trial.nodal;
  state_.solution = solution_;
  if (problem_.loading.couples_water)
    state_.seepage = water_->seepage(solution_, state_.seepage);
  state_.variables = skeleton_.variables();
  state_.concentration = skeleton_.concentrations();
  std::ranges::copy(skeleton_.kappa_increments(), state_.kappa_increment.begin());
  state_.stress_norm = std::max(state_.stress_norm, stress_norm_);
  kinematics_.restart();
  update_softening();
}

} // namespace argil::analysis
