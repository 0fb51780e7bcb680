#include "analysis/stages/probes.h"
#include "base/parallel.h"
#include "base/timing.h"
#include "hollow_cylinder/excavation.h"
#include "material/angles.h"
#include "section_view.h"
#include "staged/driver.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace argil::apps {
namespace {

constexpr std::array ray_angles = {0, 45, 90};
constexpr std::size_t rays = ray_angles.size();
constexpr std::size_t ray_samples = 73;

const std::vector<std::string> history_columns = {
    "time", "convergence_0", "convergence_45", "convergence_90", "damage_along", "damage_across"};
const std::vector<std::string> profile_columns = {
    "time", "angle", "radius", "inward_displacement", "pore_pressure", "plastic_strain"};

class HollowCylinder : public Application {
public:
  explicit HollowCylinder(input::Section &root) : input_(root), driver_(root) {}

  void prepare(Run &run) override {
    model_ = model::make_model(input_.ring, {input_.soil}, {}, run.communicator);
    driver_.prepare(run, model_, input_.plan);
    run.summary["whole_ring"] = input_.ring.whole;
    wall_.emplace(driver_.simulation().strain(), places(1));
    profiles_.emplace(driver_.simulation().strain(), places(ray_samples));
  }

  void describe(Run &run) override {
    output::Picture picture =
        draw_section(analysis::conditions_after(model_, input_.plan, 1).model, run.communicator);
    run.report.figure("section", "The part of the ring that is solved", picture.svg());
  }

  void solve(Run &run) override {
    if (input_.chooses_strain && !input_.stands_at_small_strain()) {
      input_.plan.large_strain = true;
      run.warn("at small strain this cylinder collapses, or its hole closes by more than half. So "
               "it is solved at large strain, where the shrinking hole can hold it. Choose for "
               "yourself with Excavation/Strain.");
    }
    run.summary["strain"] = input_.plan.large_strain ? "large" : "small";
    driver_.solve(run, [&](bool output_due) { observe(output_due); });
    const timing::Scope timer(timing::Phase::output);
    const output::Table stages = driver_.conclude(run);
    conclude_history(run);
    if (run.folder)
      draw(run);
    conclude_profiles(run);
    run.report.table(stages);
    driver_.require_success();
  }

private:
  double radius(std::size_t sample) const {
    return std::lerp(input_.ring.inner_radius, input_.ring.outer_radius,
                     sample / (ray_samples - 1.0));
  }

  /// Along each ray, a place and its opposite. In a quarter, both are their image in it.
  std::vector<mesh::Point> places(std::size_t samples) const {
    std::vector<mesh::Point> all;
    for (const int angle : ray_angles)
      for (std::size_t sample = 0; sample < samples; ++sample)
        for (const double sign : {1, -1}) {
          const double x = sign * radius(sample) * std::cos(input_.axis + material::radians(angle));
          const double y = sign * radius(sample) * std::sin(input_.axis + material::radians(angle));
          all.push_back(input_.ring.whole ? mesh::Point{x, y}
                                          : mesh::Point{std::abs(x), std::abs(y)});
        }
    return all;
  }

  /// The inward displacement, pore pressure and plastic strain, as means of opposite places. That
  /// leaves out any rigid motion.
  std::vector<std::array<double, 3>> read(const analysis::Probes &probes) {
    const auto values = probes.read(model_, driver_.simulation().state());
    std::vector<std::array<double, 3>> means(values.size() / 2);
    for (std::size_t index = 0; index < values.size(); ++index) {
      const auto [x, y] = probes.places()[index];
      means[index / 2][0] -= (values[index][0] * x + values[index][1] * y) / std::hypot(x, y) / 2;
      means[index / 2][1] += values[index][2] / 2;
      means[index / 2][2] += values[index][7] / 2;
    }
    return means;
  }

  /// How far the damaged zone reaches beyond the wall, along and across the bedding.
  std::array<double, 2> damage() {
    const analysis::Simulation &simulation = driver_.simulation();
    const std::size_t stride = analysis::Skeleton::stride(model_);
    const double cosine = std::cos(input_.axis);
    const double sine = std::sin(input_.axis);
    std::array<double, 2> reach = {0, 0};
    for (std::size_t point = 0; point < simulation.elements().points(); ++point)
      if (simulation.state().variables[point * stride + material::state::kappa] >
          input_.damage_threshold) {
        const auto [x, y] = simulation.elements().positions()[point];
        reach = {std::max(reach[0], std::abs(x * cosine + y * sine) - input_.ring.inner_radius),
                 std::max(reach[1], std::abs(y * cosine - x * sine) - input_.ring.inner_radius)};
      }
    parallel::reduce(reach, MPI_MAX, simulation.elements().communicator());
    return reach;
  }

  void observe(bool output_due) {
    analysis::Simulation &simulation = driver_.simulation();
    auto &tables = simulation.record().tables;
    const bool stalled = simulation.status() == analysis::Path::Status::stalled;
    if (simulation.stage_index() > 0 && simulation.state().control.steps == 0)
      return;
    // Sums of durations may miss the time that the user gave by rounding.
    const auto asked = std::ranges::find_if(input_.output_times, [&](double time) {
      return std::abs(time - simulation.time()) < 1e-9 * time;
    });
    const bool is_asked = output_due && asked != input_.output_times.end() && !stalled;
    const double time = is_asked ? *asked : simulation.time();
    const auto wall = read(*wall_);
    const auto [along, across] = damage();
    const std::array row = {time, wall[0][0], wall[1][0], wall[2][0], along, across};
    if (!stalled)
      tables["convergence"].insert(tables["convergence"].end(), row.begin(), row.end());
    if (is_asked)
      tables["history"].insert(tables["history"].end(), row.begin(), row.end());
    if (!is_asked && !stalled)
      return;
    const auto values = read(*profiles_);
    for (std::size_t index = 0; index < values.size(); ++index)
      tables["profiles"].insert(tables["profiles"].end(),
                                {time, static_cast<double>(ray_angles.at(index / ray_samples)),
                                 radius(index % ray_samples), values[index][0], values[index][1],
                                 values[index][2]});
  }

  output::Table table(const std::string &name, const std::vector<std::string> &columns) {
    output::Table result{columns};
    for (const auto row : rows_of(driver_.simulation().record(), name, columns.size()))
      result.rows.emplace_back(row.begin(), row.end());
    return result;
  }

  void conclude_history(Run &run) {
    const analysis::Record &record = driver_.simulation().record();
    run.summary["history"] = Json::array();
    std::string result;
    for (const auto row : rows_of(record, "history", history_columns.size())) {
      run.summary["history"].push_back(
          {{"time", row[0]},
           {"wall_convergence", {{"0", row[1]}, {"45", row[2]}, {"90", row[3]}}},
           {"damaged_zone", {{"along", row[4]}, {"across", row[5]}}}});
      result =
          fmt::format("Wall convergence at {:g} s: {:.4g}, {:.4g} and {:.4g} at 0°, 45° and 90° "
                      "from the bedding",
                      row[0], row[1], row[2], row[3]);
      run.say(result);
    }
    if (!driver_.simulation().failure())
      run.report.headline(result);
    output::Table shown = table("history", history_columns);
    shown.columns = {"Time (s)", "Convergence at 0°",        "at 45°",
                     "at 90°",   "Damage along the bedding", "across it"};
    run.report.table(shown);
    if (run.folder)
      run.folder->write("convergence.csv", table("convergence", history_columns).csv());

    output::Chart chart{"convergence", "Wall convergence", "Time (s)", "Inward displacement"};
    const double earliest = input_.plan.stages[0].duration / 10;
    chart.logarithmic_x = driver_.simulation().time() > 50 * earliest;
    double most = 0;
    for (std::size_t ray = 0; ray < rays; ++ray) {
      chart.series.push_back({fmt::format("{}° from the bedding", ray_angles[ray]), {}});
      for (const auto row : rows_of(record, "convergence", history_columns.size())) {
        most = std::max(most, row[1 + ray]);
        if (!chart.logarithmic_x || row[0] >= earliest)
          chart.series.back().points.push_back({row[0], row[1 + ray]});
      }
    }
    run.report.chart(chart);
    if (most > 0.1 * input_.ring.inner_radius && !input_.plan.large_strain)
      run.warn(fmt::format("the wall moves in by {:.0f} % of its radius, and the analysis takes "
                           "strains to be small. That overstates the convergence. Compare with "
                           "Excavation/Strain = large.",
                           100 * most / input_.ring.inner_radius));
  }

  void conclude_profiles(Run &run) {
    if (run.folder)
      run.folder->write("profiles.csv", table("profiles", profile_columns).csv());
    const auto rows = rows_of(driver_.simulation().record(), "profiles", profile_columns.size());
    const std::size_t frames = rows.size() / (rays * ray_samples);
    for (const auto &[column, label] :
         {std::pair(3, "Inward displacement"), std::pair(4, "Pore pressure")}) {
      output::Chart chart{profile_columns[column], fmt::format("{} along the rays", label),
                          "Radius", label};
      const std::size_t stride = frames / 5 + 1;
      for (std::size_t frame = (frames - 1) % stride; frame < frames; frame += stride)
        for (std::size_t ray = 0; ray < rays; ++ray) {
          const auto own = std::span(rows).subspan((frame * rays + ray) * ray_samples, ray_samples);
          using Style = output::Series::Style;
          chart.series.push_back({fmt::format("{:g} s, {}°", own[0][0], ray_angles[ray]),
                                  {},
                                  std::array{Style::line, Style::markers, Style::dashed}[ray],
                                  static_cast<int>(frame / stride)});
          for (const auto row : own)
            chart.series.back().points.push_back({row[2], row[column]});
        }
      run.report.chart(chart);
    }
  }

  /// A quarter is mirrored into the whole ring.
  void draw(Run &run) {
    const StateFields fields = driver_.fields();
    std::vector<mesh::Patches> copies(input_.ring.whole ? 1 : 4, fields.patches());
    for (std::size_t copy = 0; copy < copies.size(); ++copy)
      for (mesh::Point &vertex : copies[copy].vertices)
        vertex = {copy % 2 == 1 ? -vertex[0] : vertex[0], copy >= 2 ? -vertex[1] : vertex[1]};
    const double outer = input_.ring.outer_radius;
    for (const auto &[name, label] : {std::pair("plastic_strain", "Plastic strain κ"),
                                      std::pair("pore_pressure", "Pore pressure")}) {
      output::Picture picture({{{-outer, -outer}, {outer, outer}}}, run.communicator);
      fields.draw(name, label, copies, picture);
      const mesh::Point end = {outer * std::cos(input_.axis), outer * std::sin(input_.axis)};
      if (input_.soil.model->traits().anisotropic)
        picture.line(std::array{mesh::Point{-end[0], -end[1]}, end}, {"#8a949e", 0.8, true});
      run.report.figure(name,
                        fmt::format("{} at {:g} s. A dashed line runs along the bedding.", label,
                                    driver_.simulation().time()),
                        picture.svg());
    }
  }

  Excavation input_;
  model::Model model_;
  Driver driver_;
  std::optional<analysis::Probes> wall_, profiles_;
};

const ApplicationRegistration registration("hollow cylinder", construct<HollowCylinder>);

} // namespace
} // namespace argil::apps
