#include "analysis/safety/safety.h"
#include "application.h"
#include "mesh/remesh.h"
#include "model/supports.h"
#include "output/safety/summary.h"

#include <nlohmann/json.hpp>

namespace argil::apps {

namespace {

class Slope : public Application {
public:
  explicit Slope(input::Section &root)
      : file_(root.location()), geometry_(mesh::read_geometry_to_refine(root)),
        soils_(material::read_soils(root, material::Purpose::collapse)),
        actions_(model::read_actions(root)),
        settings_(analysis::read_safety_settings(root, soils_, material::Purpose::collapse)) {}

  void prepare(Run &run) override {
    model_ = model::make_model(
        *geometry_, soils_, actions_, run.communicator,
        {.only_to_view = run.check_only, .inner_lines = settings_.limits.borders()});
    model::require_support(model_, file_);
    analysis::check_exclusions(model_, settings_);
    run.summary["mesh"] = {{"area", model_.mesh.area()}, {"cells", model_.mesh.cells.size()}};
    run.warn(model::model_warnings(model_));
    run.warn(analysis::method_warnings(model_, settings_));
  }

  void describe(Run &run) override { introduce(run).show_first_mesh(); }

  void solve(Run &run) override {
    output::SlopeOutput output = introduce(run);
    output.begin();
    const analysis::SafetyResult result =
        analysis::solve(model_, settings_, run.communicator,
                        [&](const analysis::MeshSolution &mesh) { output.add_mesh(mesh); });
    const std::optional<double> height = geometry_->slope_height();
    output.conclude(
        result, height ? analysis::stability_number(model_, *height, result.safety.estimate.factor)
                       : std::nullopt);
  }

private:
  output::SlopeOutput introduce(Run &run) const {
    output::SlopeOutput output(model_, settings_.limits, run);
    output.give_notes(analysis::reduction_notes(model_, settings_),
                      analysis::follows_path(model_, settings_));
    return output;
  }

  input::Location file_;
  std::unique_ptr<mesh::Geometry> geometry_;
  std::vector<material::Soil> soils_;
  model::Actions actions_;
  analysis::SafetySettings settings_;
  model::Model model_;
};

const ApplicationRegistration registration("slope", construct<Slope>);

} // namespace

} // namespace argil::apps
