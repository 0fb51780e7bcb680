#include "analysis/incremental/path.h"

#include "base/parallel.h"

#include <utility>

namespace argil::analysis {
namespace {

/// How far a step may depart from the straight line through the last two states.
constexpr double force_departure = 0.03;
constexpr double displacement_departure = 0.01;
constexpr double pressure_departure = 0.003;
constexpr double peak_departure = 0.004;
/// The share of the shear stress that inertia should carry at most. It never passes twice this.
constexpr double inertia_share = 0.01;
constexpr double first_inertia = 0.01;
constexpr unsigned most_settling_steps = 60;

double raised(double inertia) {
  return std::clamp(2 * inertia, first_inertia, 1.0);
}

/// A rise of the progress by less than this share counts as none.
constexpr double plateau = 5e-4;
constexpr unsigned most_failures = 10;
constexpr unsigned crawl_window = 60;
constexpr unsigned crawl_failures = 16;

/// The greatest of |a − factor b| over the displacements, and its root mean square over the
/// pressures.
std::array<double, 2> distance(const fem::StrainOperator &strain, const fem::NodalVector &a,
                               double factor, const fem::NodalVector &b) {
  const fem::Nodes &nodes = strain.elements().nodes();
  double most = 0;
  std::array<double, 2> sums = {0, static_cast<double>(strain.elements().cells())};
  for (std::size_t node = 0; node < nodes.owned(); ++node)
    for (unsigned component = 0; component < strain.components(); ++component) {
      const std::size_t entry = node * strain.components() + component;
      const double difference = a[entry] - factor * b[entry];
      if (component == pressure_component)
        sums[0] += difference * difference;
      else
        most = std::max(most, std::abs(difference));
    }
  parallel::reduce(sums, MPI_SUM, nodes.communicator());
  return {parallel::max(most, nodes.communicator()), std::sqrt(sums[0] / sums[1])};
}

/// The sum of |a − b − factor c| over all forces.
double force_distance(const fem::StrainOperator &strain, const fem::NodalVector &a,
                      const fem::NodalVector &b, double factor, const fem::NodalVector &c) {
  const fem::Nodes &nodes = strain.elements().nodes();
  double sum = 0;
  for (std::size_t entry = 0; entry < nodes.owned() * strain.components(); ++entry)
    sum += std::abs(a[entry] - b[entry] - factor * c[entry]);
  return parallel::sum(sum, nodes.communicator());
}

} // namespace

State empty_state(const model::Model &model, const fem::StrainOperator &strain) {
  const fem::NodalVector nodal(strain.elements().nodes().size() * strain.components(), 0.0);
  const std::vector<double> at_points(strain.elements().points(), 0.0);
  return {
      nodal,     nodal,     nodal,     nodal,
      nodal,     nodal,     nodal,     std::vector(at_points.size() * Skeleton::stride(model), 0.0),
      at_points, at_points, at_points, 0,
      0,         {}};
}

namespace {

void find_forces(const Problem &problem, State &state) {
  const fem::Elements &elements = problem.strain.elements();
  Skeleton skeleton(problem.model, elements, {});
  const unsigned count = elements.points_per_cell();
  const std::size_t stride = Skeleton::stride(problem.model);
  std::vector<PlaneVector> stresses(elements.points(), PlaneVector::Zero());
  for (const Skeleton::Cell &cell : skeleton.cells())
    for (unsigned point = cell.index * count; point < (cell.index + 1) * count; ++point)
      stresses[point] = plane_stress(&state.variables[point * stride]);
  if (problem.strain.components() > pressure_component) {
    skeleton.measure_moduli(state);
    PoreWater(elements, skeleton, problem.water).add_pressure(state.solution, stresses);
  }
  std::ranges::fill(state.forces, 0.0);
  problem.strain.add_forces(stresses, state.forces);
  elements.nodes().sum(state.forces, problem.strain.components());
}

} // namespace

void begin_stage(const Problem &problem, State &state) {
  // At large strain no cell comes or goes, so the forces are those of the last step.
  if (!problem.loading.large_strain || state.stress_norm == 0)
    find_forces(problem, state);
  state.stage_forces = state.forces;
  state.stage_solution = state.solution;
  state.control = {};
}

Path::Path(const Problem &problem, State &state)
    : loading_(problem.loading), state_(state), control_(state.control), equations_(problem, state),
      newton_(equations_, state), step_factor_(problem.settings.step_factor),
      softens_(std::ranges::any_of(
          problem.model.soils,
          [](const material::Soil &soil) { return soil.model->traits().softens; })),
      may_be_unstable_(std::ranges::any_of(problem.model.soils, [&](const material::Soil &soil) {
        const bool regularized = soil.flow_gain > 0 && !problem.loading.reduces_strength;
        return (!soil.model->traits().symmetric_tangent && !regularized) || missing_length(soil);
      })) {
  if (control_.steps == 0)
    restart();
  if (!loading_.reduces_strength)
    return;
  double stiffest = 0;
  for (const Skeleton::Cell &cell : equations_.skeleton().cells())
    stiffest = std::max(stiffest, cell.shear_modulus);
  base_movement_ =
      0.2 * state.stress_norm / parallel::max(stiffest, equations_.elements().communicator());
}

bool Path::is_sudden(unsigned mark) const {
  return timed() && mark < loading_.marks.size() &&
         loading_.marks[mark] - (mark == 0 ? 0 : loading_.marks[mark - 1]) < 2 * instant;
}

void Path::restart() {
  control_.has_last = false;
  control_.step = loading_.step * step_factor_;
  if (timed() && loading_.lets_water_flow && !is_sudden(control_.mark))
    control_.step =
        std::clamp(step_factor_ * equations_.water()->shortest_time() / loading_.duration,
                   1e-7 * control_.step, control_.step / 4);
}

bool Path::changes_nothing() {
  if (loading_.reduces_strength || timed() || control_.steps > 0)
    return false;
  Unknowns trial = equations_.zero();
  loading_.add_values(0, 1, 1, trial.nodal);
  if (parallel::any(std::ranges::any_of(trial.nodal, [](double value) { return value != 0; }),
                    equations_.elements().communicator()))
    return false;
  trial.scalar = 1;
  equations_.begin_step(trial, 0, 0);
  return equations_.evaluate(trial) && equations_.norm() <= 2 * equations_.tolerance();
}

Newton::Step Path::propose(bool by_dissipation) const {
  const double remaining = loading_.marks[control_.mark] - control_.progress;
  const double ratio = control_.dissipation_ratio;
  if (by_dissipation && ratio * control_.last_step < remaining)
    return {control_.progress + ratio * control_.last_step, ratio, true};
  const double parts =
      by_dissipation ? 1 : std::max(std::ceil(remaining / control_.step - 1e-6), 1.0);
  const double size = remaining / parts;
  return {parts == 1 ? loading_.marks[control_.mark] : control_.progress + size,
          control_.has_last && control_.last_step > size / 8 ? size / control_.last_step : 0};
}

double Path::step_error(const Newton::Step &step) const {
  if (step.ratio == 0)
    return 0;
  const fem::StrainOperator &strain = equations_.problem().strain;
  const Unknowns &trial = newton_.trial();
  const auto share = [](double part, double whole) { return whole > 0 ? part / whole : 0; };
  double error = 0;
  if (loading_.reduces_strength || step.by_dissipation) {
    error = softens_ ? std::abs(trial.scalar - step.progress) / peak_departure : 0;
    error *= loading_.reduces_strength ? 1 : 1 / std::max(control_.peak, 1e-3);
    error *= step.by_dissipation ? 1 : 0;
  } else if (timed() && !is_sudden(control_.mark)) {
    const auto [moved, pressed] = distance(strain, trial.nodal, step.ratio, state_.increment);
    double softest = std::numeric_limits<double>::infinity();
    for (const Skeleton::Cell &cell : equations_.skeleton().cells())
      softest = std::min(softest, cell.shear_modulus);
    const double noise =
        equations_.tolerance() / parallel::min(softest, equations_.elements().communicator());
    const double size = std::max(
        {control_.movement, distance(strain, state_.solution, -1, trial.nodal)[0], 1e3 * noise});
    // Neither counts while it is too small to tell from what the solver leaves.
    const double stress = state_.stress_norm / std::sqrt(equations_.problem().model.mesh.area());
    error = share(pressed, std::max(control_.pressure_scale, 1e-3 * stress)) / pressure_departure;
    if (newton_.iterations() > 0)
      error = std::max(error, share(moved, size) / displacement_departure);
  }
  if (!loading_.reduces_strength && !timed())
    error = std::max(error, share(force_distance(strain, equations_.forces(), state_.forces,
                                                 step.ratio, state_.force_increment),
                                  control_.force_scale) /
                                force_departure);
  return error / (step_factor_ * step_factor_);
}

void Path::accept(const Newton::Step &step, double error, bool had_trouble) {
  const fem::StrainOperator &strain = equations_.problem().strain;
  const double progress = newton_.trial().scalar;
  equations_.commit(newton_.trial());
  ++control_.steps;
  control_.has_last = true;
  control_.last_step = progress - std::exchange(control_.progress, progress);
  control_.last_dissipation = equations_.dissipation();
  control_.peak = control_.steps == 1 ? progress : std::max(control_.peak, progress);
  const auto [movement, pressed] = distance(strain, state_.solution, 1, state_.stage_solution);
  const double moved = movement - std::exchange(control_.movement, movement);
  control_.pressure_scale = std::max(
      {control_.pressure_scale, pressed, distance(strain, state_.solution, 0, state_.solution)[1]});
  control_.force_scale =
      std::max(control_.force_scale,
               force_distance(strain, state_.forces, state_.stage_forces, 0, state_.forces));

  const unsigned iterations = newton_.iterations();
  const double ease = iterations <= 8 ? 2 : iterations <= 14 ? 1.4 : iterations <= 22 ? 1 : 0.7;
  const double growth =
      std::min({ease, had_trouble ? 1.0 : 2.0, std::max(0.9 / std::sqrt(error + 1e-9), 0.5)});
  control_.dissipation_ratio = growth;
  control_.greatest_inertia = std::max(control_.greatest_inertia, equations_.inertia_share());
  if (!had_trouble && state_.inertia > 0) {
    state_.inertia *= iterations <= 4 ? 0.8 : iterations <= 9 ? 1 : 1.4;
    state_.inertia = state_.inertia < first_inertia / 20 ? 0 : state_.inertia;
  }
  // A step that was cut short to land on a mark says little about the next.
  control_.step = std::min(loading_.step * step_factor_,
                           std::max(growth * std::abs(control_.last_step),
                                    growth >= 1 && !step.by_dissipation
                                        ? std::min(control_.step, 2.2 * control_.last_step)
                                        : 0));

  const double scale = loading_.reduces_strength ? 1 : std::abs(progress) / 2.5;
  const bool yielding = moved * scale > control_.last_step * (movement + base_movement_);
  control_.by_dissipation = !timed() && control_.last_dissipation > 0 &&
                            (yielding || control_.last_step <= 0 || progress < control_.peak ||
                             (step.by_dissipation && had_trouble));
  if (progress != loading_.marks[control_.mark])
    return;
  ++control_.mark;
  if (is_sudden(control_.mark - 1) || is_sudden(control_.mark))
    restart();
}

double Path::steps_left() const {
  const double left = 1 - control_.progress;
  const double largest = loading_.step * step_factor_;
  const double step = std::max(control_.step, 1e-3 * largest);
  // In consolidation the steps grow with the time.
  const double growing = control_.progress / step * std::log(1 / std::max(control_.progress, 1e-9));
  return std::max(left / largest, timed() ? std::min(growing, left / step) : left / step);
}

bool Path::settle() {
  if (equations_.inertia_share() == 0)
    return true;
  State last = state_;
  double inertia = state_.inertia;
  for (unsigned step = 0; step < most_settling_steps; ++step) {
    const bool solved = newton_.solve({.progress = 1, .ratio = 0, .inertia = inertia});
    if (!solved) {
      inertia = raised(inertia);
      continue;
    }
    equations_.commit(newton_.trial());
    if (inertia == 0 || newton_.iterations() == 0) {
      // The rates in the output are those of the stage's last step.
      state_.kappa_increment = std::move(last.kappa_increment);
      return true;
    }
    inertia = inertia < first_inertia / 20 ? 0 : inertia / 4;
  }
  state_ = std::move(last);
  return false;
}

Path::Status Path::judge() {
  if (control_.mark == loading_.marks.size())
    return loading_.reduces_strength || settle() ? Status::done : Status::stalled;
  const double scale = loading_.reduces_strength ? 1 : control_.peak;
  const double movement = control_.movement + base_movement_;
  if (control_.steps == 1 || control_.peak > control_.last_gain[0] + plateau * scale)
    control_.last_gain = {control_.peak, movement};
  if (control_.by_dissipation &&
      (movement > (loading_.reduces_strength ? 2 : 3) * control_.last_gain[1] ||
       (loading_.reduces_strength && control_.progress < control_.peak - 0.03)))
    return Status::collapsed;

  if (control_.steps % crawl_window == 0 || control_.recent_failures >= crawl_failures) {
    control_.recent_failures = 0;
    const auto [progress, earlier] =
        std::exchange(control_.last_check, {control_.progress, movement});
    const double gain = std::abs(control_.progress - progress);
    if (gain < 0.02 * step_factor_ * std::min(loading_.step, timed() ? progress : 1) &&
        (timed() || movement < 1.05 * earlier))
      return Status::stalled;
  }
  return Status::going;
}

Path::Status Path::advance() {
  if (changes_nothing()) {
    control_.progress = control_.peak = 1;
    control_.mark = loading_.marks.size();
    return Status::done;
  }
  const double least_step = 1e-3 * loading_.step * step_factor_;
  bool by_dissipation = control_.by_dissipation;
  unsigned inaccurate = 0;
  for (unsigned failures = 0; failures < most_failures; ++control_.rejected_steps) {
    Newton::Step step = propose(by_dissipation);
    step.inertia = state_.inertia;
    const double size = step.progress - control_.progress;
    if (!step.by_dissipation && size < 1e-4 * instant)
      break;
    const bool solved = newton_.solve(step);
    const bool overshot = solved && newton_.trial().scalar > loading_.marks[control_.mark];
    const double carried = solved ? equations_.inertia_share() / inertia_share : 0;
    const double error = solved ? std::max(step_error(step), carried / step_factor_) : 0;
    // A jump that smaller steps do not shrink is real.
    const bool accurate =
        carried <= 2 && (error <= 2.5 || inaccurate >= 4 ||
                         (!timed() && !step.by_dissipation && size < 30 * least_step));
    if (solved && accurate && !overshot) {
      accept(step, error, failures > 0);
      return judge();
    }

    const bool too_coarse = solved && !overshot;
    ++(too_coarse && inaccurate < 4 ? inaccurate : failures);
    const bool unstable = !solved && failures >= (!may_be_unstable_ ? 4 : timed() ? 1 : 3);
    if (unstable)
      state_.inertia = raised(state_.inertia);
    else if (carried > 2 && inaccurate >= 2)
      state_.inertia /= 2;
    control_.recent_failures += solved ? 0 : 1;
    const double cut = too_coarse ? std::clamp(0.8 / std::sqrt(error), 0.2, 0.5)
                       : unstable ? 0.6
                                  : 0.4;
    if (!step.by_dissipation)
      control_.step = cut * size;
    if (step.ratio > 0)
      control_.dissipation_ratio =
          step.by_dissipation ? cut * step.ratio : std::min(0.7 * step.ratio, 1.0);
    if (!solved && !step.by_dissipation && failures >= 5 && size < least_step && timed())
      break;
    const bool can_follow = !timed() && control_.has_last;
    by_dissipation = can_follow && (too_coarse ? by_dissipation || inaccurate >= 3
                                    : overshot ? false
                                               : failures % 4 != 0);
  }
  return Status::stalled;
}

} // namespace argil::analysis
