#include "analysis/collapse/optimizer.h"
#include "base/timing.h"
#include "geometry/plane.h"
#include "input/text.h"
#include "mesh/remesh.h"
#include "slope/fields.h"
#include "slope/figures.h"
#include "slope/incremental.h"
#include "slope/verdict.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <set>

namespace argil::apps::slope {
namespace {

using analysis::Outcome;

class Slope : public Application {
public:
  explicit Slope(input::Section &root)
      : file_(root.location()), geometry_(mesh::read_geometry_to_refine(root)),
        soils_(material::read_soils(root, material::Purpose::collapse)),
        actions_(model::read_actions(root)), settings_(read_settings(root, soils_)) {}

  void prepare(Run &run) override {
    model_ = model::make_model(*geometry_, soils_, actions_, run.communicator, run.check_only);
    model::require_support(model_, file_);
    for (std::string &warning : model::model_warnings(model_))
      run.warn(std::move(warning));
    check_exclusions();
    run.summary["mesh"] = {{"area", model_.mesh.area()}, {"cells", model_.mesh.cells.size()}};
    solver_ = settings_.incremental
                  ? incremental_solver(model_, settings_, run)
                  : analysis::Optimizer(model_, settings_.limits, settings_.search.tolerance);
  }

  void describe(Run &run) override {
    give_notes(run);
    show_section(model_, settings_.limits, {}, run);
    const fem::Elements elements(mesh::Forest(model_.mesh, run.communicator), 1);
    show_mesh(model_, fem::PatchSampler(elements).patches(), "The first mesh", run);
  }

  void solve(Run &run) override {
    give_notes(run);
    // The result goes first in the summary, though it is known last.
    for (const char *key : {"outcome", "factor_of_safety", "error_estimate"})
      run.summary[key] = nullptr;
    run.summary["levels"] = Json::array();
    std::optional<output::VtkSeries> series;
    if (run.folder)
      series.emplace(*run.folder);
    const auto on_level = [&](const analysis::MeshSolution &solution) {
      record(solution.level, run);
      if (series)
        write_fields(model_, solution, *series);
    };
    conclude(analysis::find_collapse(model_, settings_.limits, settings_.search, solver_, on_level,
                                     run.communicator),
             run);
  }

private:
  void check_exclusions() const {
    const auto [low, high] = model_.mesh.bounding_box();
    for (std::size_t zone = 0; zone < settings_.limits.exclusions.size(); ++zone) {
      const auto [from, to] = plane::bounding_box(settings_.limits.exclusions[zone]);
      if (to[0] <= low[0] || from[0] >= high[0] || to[1] <= low[1] || from[1] >= high[1])
        throw input::InputError(settings_.exclusion_locations[zone],
                                "this exclusion lies outside the model. Check its coordinates.");
    }
  }

  void give_notes(Run &run) const {
    std::vector<std::string> notes;
    if (settings_.incremental)
      notes.push_back(input::squeeze(
          fmt::format("The strength is reduced incrementally. {}", settings_.why_incremental)));
    for (const unsigned index : std::set(model_.soil_of_zone.begin(), model_.soil_of_zone.end()))
      for (const std::string &note : soils_[index].model->reduction_notes())
        notes.push_back(fmt::format("Material {}: {}", soils_[index].name, note));
    if (settings_.limits.minimum_depth > 0)
      notes.push_back(fmt::format("Mechanisms within {:g} of the surface do not count.",
                                  settings_.limits.minimum_depth));
    for (const std::string &note : notes) {
      run.say(fmt::format("Note: {}", note));
      run.report.paragraph(note);
    }
    run.summary["notes"] = notes;
    run.summary["method"] = settings_.incremental ? "incremental" : "optimization";
  }

  static void record(const analysis::MeshFigures &level, Run &run) {
    run.summary["levels"].push_back({{"cells", level.cells},
                                     {"unknowns", level.unknowns},
                                     {"factor_of_safety", level.factor},
                                     {"factorizations", level.factorizations}});
    run.say(fmt::format("Mesh {:2}: {:7} unknowns, {:3} factorizations, F = {:#.5g}",
                        run.summary["levels"].size(), level.unknowns, level.factorizations,
                        level.factor));
  }

  /// F γ H / c, for a plain slope of one soil with one cohesion, under its own weight alone.
  std::optional<double> stability_number(double factor) const {
    const material::Soil &soil = model_.soil(0);
    const auto cohesion = [&](const mesh::Point &place) {
      return soil.model->readout(place, material::Kelvin::Zero(), 0, 0).cohesion;
    };
    const auto [low, high] = model_.mesh.bounding_box();
    const bool weight_alone = actions_.water.points.empty() && actions_.surcharges.empty() &&
                              actions_.boundaries.empty() &&
                              actions_.seismic == mesh::Point{0, 0} && !soil.pore_pressure_ratio;
    if (!geometry_->slope_height() || !weight_alone || cohesion(low) <= 0 ||
        cohesion(low) != cohesion(high))
      return std::nullopt;
    return factor * soil.unit_weight * *geometry_->slope_height() / cohesion(low);
  }

  void conclude(const analysis::Collapse &collapse, Run &run) const {
    const timing::Scope timer(timing::Phase::output);
    std::optional<fem::PatchSampler> sampler;
    analysis::Mechanism mechanism;
    if (collapse.outcome == Outcome::collapse) {
      if (settings_.incremental)
        check_resolution(model_, collapse.finest, run);
      sampler.emplace(*collapse.finest.elements);
      mechanism = analysis::find_mechanism(model_, collapse.finest, *sampler);
      if (const auto number = stability_number(collapse.estimate.factor))
        run.summary["stability_number"] = *number;
    } else if (collapse.fails_locally()) {
      const auto [first, second] = collapse.local_failure->stretch;
      mechanism.slip_surface = {first[1] > second[1] ? first : second,
                                first[1] > second[1] ? second : first};
    }
    give_verdict(model_, settings_, collapse, mechanism, run);
    if (!run.folder)
      return;

    show_section(model_, settings_.limits, mechanism.slip_surface, run);
    if (!mechanism.slip_surface.empty()) {
      output::Table table{{"x", "y"}};
      for (const auto &[x, y] : mechanism.slip_surface)
        table.rows.push_back({x, y});
      run.folder->write("slip_surface.csv", table.csv());
    }
    if (sampler && !mechanism.slip_surface.empty()) {
      show_mechanism(model_, collapse.finest, *sampler, mechanism, run);
      show_mesh(model_, sampler->patches(), "The finest mesh", run);
    }
    if (!collapse.levels.empty())
      show_convergence(collapse, run);
  }

  input::Location file_;
  std::unique_ptr<mesh::Geometry> geometry_;
  std::vector<material::Soil> soils_;
  model::Actions actions_;
  Settings settings_;
  model::Model model_;
  analysis::MeshSolver solver_;
};

const ApplicationRegistration registration("slope", construct<Slope>);

} // namespace
} // namespace argil::apps::slope
