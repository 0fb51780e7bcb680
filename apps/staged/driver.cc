#include "staged/driver.h"

#include "base/errors.h"
#include "base/parallel.h"
#include "base/timing.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <utility>

namespace argil::apps {
namespace {

using analysis::Control;
using analysis::Stage;
using Status = analysis::Path::Status;

const input::Key frames_key{
    {"Output", "staged and hollow cylinder"},
    "Frames",
    input::integer(1, 10'000),
    "10",
    "How often the fields and lines are written in a stage that has no Output times."};

constexpr double seconds_between_lines = 5;
constexpr double missing = std::numeric_limits<double>::quiet_NaN();
const std::vector<std::string> step_columns = {
    "stage",    "step",          "time",    "progress",   "strength_factor",
    "movement", "external_work", "outflow", "iterations", "factorizations"};

std::string duration_text(double seconds) {
  return seconds < 100    ? fmt::format("{:.0f} s", std::ceil(seconds))
         : seconds < 6000 ? fmt::format("{:.0f} min", seconds / 60)
                          : fmt::format("{:.1f} h", seconds / 3600);
}

const char *status_text(const Stage &stage, Status status) {
  if (status == Status::done || (status == Status::collapsed && stage.reduces_strength))
    return "ok";
  return status == Status::collapsed ? "collapsed" : "no convergence";
}

} // namespace

std::vector<std::span<const double>> rows_of(const analysis::Record &record,
                                             const std::string &name, std::size_t width) {
  std::vector<std::span<const double>> rows;
  if (const auto found = record.tables.find(name); found != record.tables.end())
    for (std::size_t first = 0; first < found->second.size(); first += width)
      rows.push_back(std::span(found->second).subspan(first, width));
  return rows;
}

Driver::Driver(input::Section &root)
    : frames_(root.subsection("Output").get(frames_key)),
      checkpoint_settings_(Checkpoints::read(root)) {}

void Driver::prepare(Run &run, const model::Model &model, const analysis::Plan &plan) {
  mesh_ = &model.mesh;
  run.summary["mesh"]["area"] = model.mesh.area();
  simulation_.emplace(model, plan, run.communicator);
  run.summary["mesh"]["cells"] = static_cast<std::size_t>(
      parallel::sum(static_cast<double>(simulation_->elements().cells()), run.communicator));
  pass_on_warnings(run);
  sampler_.emplace(simulation_->elements(), model.mesh.polar_centre.has_value());
}

void Driver::pass_on_warnings(Run &run) {
  for (const std::string &warning : simulation_->record().warnings)
    if (std::ranges::find(run.warnings, warning) == run.warnings.end())
      run.warn(warning);
}

bool Driver::output_due() {
  const Stage &stage = simulation_->stage();
  const Control &control = simulation_->state().control;
  std::vector<double> &shares = simulation_->record().tables["frame shares"];
  shares.resize(simulation_->stage_index() + 1, 0.0);
  if (simulation_->status() != Status::going)
    return true;
  if (control.steps == 0 || stage.reduces_strength)
    return simulation_->record().tables["frame times"].empty();
  if (!stage.output_times.empty())
    return simulation_->landed() && std::ranges::any_of(stage.output_times, [&](double time) {
             return std::abs(time / stage.duration - control.progress) < analysis::instant;
           });
  const double share = std::floor(frames_ * control.progress + 1e-9);
  return share > std::exchange(shares.back(), std::max(share, shares.back()));
}

/// The true time if every stage takes some, and otherwise the number of stages done.
double Driver::frame_time() {
  const std::vector<Stage> &stages = simulation_->plan().stages;
  const Control &control = simulation_->state().control;
  const bool timed = std::ranges::all_of(
      stages, [](const Stage &stage) { return stage.initial || stage.duration > 0; });
  const double share = simulation_->stage().reduces_strength ? control.steps > 0 : control.progress;
  const double time =
      timed ? simulation_->time()
            : static_cast<double>(simulation_->stage_index()) + share - (stages[0].initial ? 1 : 0);
  const std::vector<double> &earlier = simulation_->record().tables["frame times"];
  return earlier.empty() ? std::max(time, 0.0) : std::max(time, earlier.back() * (1 + 1e-5) + 1e-9);
}

StateFields Driver::fields() {
  const Stage &stage = simulation_->stage();
  const analysis::State &state = simulation_->state();
  const Control &control = state.control;
  double span = std::abs(control.last_step) * (stage.duration > 0 ? stage.duration : 1);
  if (stage.reduces_strength || simulation_->status() == Status::collapsed)
    span =
        parallel::max(state.kappa_increment.empty() ? 0 : std::ranges::max(state.kappa_increment),
                      simulation_->elements().communicator());
  const bool not_begun = control.steps == 0 && simulation_->status() == Status::going;
  return {not_begun ? simulation_->model_before() : simulation_->model(),
          simulation_->strain(),
          *sampler_,
          state,
          span > 0 ? 1 / span : 0,
          simulation_->plan()};
}

void Driver::note_step() {
  const Control &control = simulation_->state().control;
  const bool reduces = simulation_->stage().reduces_strength;
  std::vector<double> &table = simulation_->record().tables["steps"];
  table.insert(table.end(),
               {static_cast<double>(simulation_->stage_index()), static_cast<double>(control.steps),
                simulation_->time(), reduces ? missing : control.progress,
                reduces ? std::exp(control.progress) : 1, control.movement, control.external_work,
                control.outflow, static_cast<double>(control.iterations),
                static_cast<double>(control.factorizations)});
}

std::vector<Driver::StepRow> Driver::steps() const {
  std::vector<StepRow> rows;
  for (const auto row : rows_of(simulation_->record(), "steps", step_columns.size()))
    rows.push_back({static_cast<std::size_t>(row[0]), row[4], row[5]});
  return rows;
}

void Driver::tell_progress(const Run &run) {
  const Stage &stage = simulation_->stage();
  const Control &control = simulation_->state().control;
  const double now = timing::now();
  const std::string name = stage.initial ? "Initial stress" : "Stage " + stage.name;
  if (simulation_->status() != Status::going) {
    run.say(fmt::format("{}: {} after {} steps", name, status_text(stage, simulation_->status()),
                        control.steps));
    last_told_ = 0;
  } else if (last_told_ == 0) {
    run.say(fmt::format("{}: {} unknowns", name, simulation_->path().unknowns()));
    stage_start_ = {last_told_ = now, static_cast<double>(control.steps)};
  } else if (now > last_told_ + seconds_between_lines) {
    last_told_ = now;
    if (stage.reduces_strength)
      return run.say(
          fmt::format("  step {}, factor {:.4f}", control.steps, std::exp(control.progress)));
    const double each = (now - stage_start_[0]) / (control.steps - stage_start_[1]);
    run.say(fmt::format(
        "  step {}, {:.1f} %{}, about {} left in this stage", control.steps, 100 * control.progress,
        stage.duration > 0 ? fmt::format(", t = {:.4g} s", simulation_->time()) : "",
        duration_text(each * simulation_->path().steps_left())));
  }
}

void Driver::record_step(const std::function<void(bool)> &observe, output::VtkSeries *series) {
  const timing::Scope timer(timing::Phase::output);
  const bool due = output_due();
  if (simulation_->status() != Status::stalled)
    note_step();
  observe(due);
  if (!due)
    return;
  const double time = frame_time();
  if (series)
    series->write(fields().frame(time));
  simulation_->record().tables["frame times"].push_back(time);
}

void Driver::solve(Run &run, const std::function<void(bool)> &observe) {
  analysis::Simulation &simulation = *simulation_;
  std::optional<Checkpoints> checkpoints;
  std::optional<output::VtkSeries> series;
  if (run.folder) {
    checkpoints.emplace(checkpoint_settings_, *mesh_, run);
    if (run.resume)
      checkpoints->resume(simulation);
    series.emplace(*run.folder, simulation.record().tables["frame times"]);
  }
  while (!simulation.finished()) {
    simulation.advance();
    tell_progress(run);
    pass_on_warnings(run);
    if (!simulation.stage().initial || simulation.finished())
      record_step(observe, series ? &*series : nullptr);
    if (checkpoints && !simulation.finished())
      checkpoints->offer(simulation);
  }
}

output::Table Driver::conclude(Run &run) {
  const analysis::Record &record = simulation_->record();
  const std::vector<Stage> &stages = simulation_->plan().stages;
  output::Table steps{step_columns};
  for (const auto row : rows_of(record, "steps", step_columns.size())) {
    steps.rows.emplace_back(row.begin(), row.end());
    steps.rows.back()[0] = stages[static_cast<std::size_t>(row[0])].name;
  }
  if (run.folder)
    run.folder->write("steps.csv", steps.csv());

  output::Table table{{"Stage", "Status", "Share applied", "External work", "Greatest movement",
                       "Factor of safety", "Steps", "Factorizations"}};
  run.summary["stages"] = Json::array();
  std::size_t factorizations = 0;
  bool told_of_inertia = false;
  for (std::size_t index = 0; index < record.stages.size(); ++index) {
    const Stage &stage = stages[index];
    const auto &[status, control] = record.stages[index];
    Json entry = {{"name", stage.name},
                  {"status", status_text(stage, status)},
                  {"external_work", control.external_work},
                  {"movement", control.movement},
                  {"outflow", control.outflow},
                  {"inertia", control.greatest_inertia},
                  {"steps", control.steps},
                  {"rejected_steps", control.rejected_steps},
                  {"iterations", control.iterations},
                  {"krylov_iterations", control.krylov_iterations},
                  {"factorizations", control.factorizations}};
    const bool has_factor = stage.reduces_strength && status == Status::collapsed;
    if (!stage.reduces_strength)
      entry["fraction"] = control.peak;
    else
      entry[has_factor ? "factor_of_safety" : "least_factor_of_safety"] = std::exp(control.peak);
    if (stage.reduces_strength && status == Status::done)
      run.warn(
          fmt::format("Stage {}: the ground still stands with its strength divided by {:g}, so "
                      "no factor of safety was found. Check the loads and the strengths.",
                      stage.name, std::exp(control.peak)));
    if (control.greatest_inertia > 0 && !std::exchange(told_of_inertia, true))
      run.warn(
          fmt::format("in stage {} the soil became unstable, as flow that is not associated "
                      "or softens locally can. A numerical inertia chose its path. Shear "
                      "bands from this cause are as narrow as the cells allow, so check the "
                      "result on a finer mesh and with a smaller Solver/Step factor, or compare "
                      "with the material's Flow regularization.",
                      stage.name));
    if (has_factor)
      run.summary["factor_of_safety"] = std::exp(control.peak);
    factorizations += control.factorizations;
    table.rows.push_back(
        {stage.name, status_text(stage, status), stage.reduces_strength ? missing : control.peak,
         control.external_work, control.movement, has_factor ? std::exp(control.peak) : missing,
         static_cast<double>(control.steps), static_cast<double>(control.factorizations)});
    if (stage.initial)
      run.summary["initial_stress"] = entry;
    else
      run.summary["stages"].push_back(entry);
  }
  run.summary["factorizations"] = factorizations;
  run.summary["unknowns"] = simulation_->path().unknowns();
  run.summary["nonlocal_memory"] = parallel::sum(
      static_cast<double>(simulation_->path().equations().averaging().bytes()), run.communicator);
  return table;
}

void Driver::require_success() const {
  if (const std::optional<std::string> failure = simulation_->failure())
    throw ConvergenceError(*failure);
}

} // namespace argil::apps
