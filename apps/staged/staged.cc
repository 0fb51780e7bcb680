#include "base/timing.h"
#include "section_view.h"
#include "staged/curves.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace argil::apps {
namespace {

class Staged : public Application {
public:
  explicit Staged(input::Section &root)
      : geometry_(mesh::read_geometry(root)),
        soils_(material::read_soils(root, material::Purpose::deformation)),
        actions_(model::read_actions(root)), plan_(analysis::read_plan(root, soils_, actions_)),
        curves_(root, plan_), driver_(root) {}

  void prepare(Run &run) override {
    // The mesh must know the loads of all stages.
    model::Actions all = actions_;
    for (const analysis::Stage &stage : plan_.stages)
      all.surcharges.insert(all.surcharges.end(), stage.surcharges.begin(), stage.surcharges.end());
    model_ = model::make_model(*geometry_, soils_, all, run.communicator, run.check_only);
    for (std::string &warning : model::model_warnings(model_))
      run.warn(std::move(warning));
    model_.actions = actions_;
    driver_.prepare(run, model_, plan_);
    curves_.prepare(driver_.simulation());
  }

  void describe(Run &run) override {
    for (std::size_t index = 0; index < plan_.stages.size(); ++index)
      run.report.figure(
          fmt::format("stage-{}", index),
          fmt::format("At the end of: {}", plan_.stages[index].name),
          draw_section(analysis::conditions_after(model_, plan_, index + 1).model, run.communicator)
              .svg());
  }

  void solve(Run &run) override {
    analysis::Simulation &simulation = driver_.simulation();
    driver_.solve(run, [&](bool output_due) { curves_.observe(simulation, output_due); });

    const timing::Scope timer(timing::Phase::output);
    const output::Table stages = driver_.conclude(run);
    if (!simulation.failure())
      announce(run);
    run.report.table(stages);
    if (run.folder)
      draw(run);
    curves_.conclude(run, simulation);
    chart_reductions(run);
    driver_.require_success();
  }

private:
  static void announce(Run &run) {
    run.report.headline("All stages are done.");
    for (const Json &stage : run.summary["stages"])
      if (stage.contains("factor_of_safety")) {
        const std::string line =
            fmt::format("Factor of safety in stage {}: {:.3f} on this mesh",
                        stage["name"].get<std::string>(), stage["factor_of_safety"].get<double>());
        run.say(line);
        run.report.headline(line);
      }
  }

  void draw(Run &run) {
    const StateFields fields = driver_.fields();
    std::vector<std::array<const char *, 2>> shown = {{"plastic_strain", "Plastic strain κ"},
                                                      {"movement", "Displacement"}};
    if (plan_.has_pore_pressure())
      shown.push_back({"pore_pressure", "Pore pressure"});
    for (const auto &[name, label] : shown) {
      output::Picture picture(model_.mesh.bounding_box(), run.communicator);
      fields.draw(name, label, std::span(&fields.patches(), 1), picture);
      draw_outlines(driver_.simulation().model(), picture);
      run.report.figure(name, fmt::format("{} in the last state reached", label), picture.svg());
    }
  }

  void chart_reductions(Run &run) {
    output::Chart chart{"reduction", "Strength reduction", "Greatest displacement",
                        "Strength factor"};
    for (const Driver::StepRow &row : driver_.steps())
      if (const analysis::Stage &stage = plan_.stages[row.stage]; stage.reduces_strength) {
        if (chart.series.empty() || chart.series.back().name != stage.name)
          chart.series.push_back({stage.name, {}, output::Series::Style::line_and_markers});
        chart.series.back().points.push_back({row.movement, row.strength_factor});
      }
    if (!chart.series.empty())
      run.report.chart(chart);
  }

  std::unique_ptr<mesh::Geometry> geometry_;
  std::vector<material::Soil> soils_;
  model::Actions actions_;
  analysis::Plan plan_;
  model::Model model_;
  Curves curves_;
  Driver driver_;
};

const ApplicationRegistration registration("staged", construct<Staged>);

} // namespace
} // namespace argil::apps
