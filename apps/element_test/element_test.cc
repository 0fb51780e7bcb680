#include "base/errors.h"
#include "element_test/charts.h"
#include "input/text.h"
#include "material/angles.h"
#include "material/frame.h"
#include "material/soil.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>

namespace argil::apps {
namespace {

using namespace input;
using namespace material;

constexpr Scope scope{"Element test"};

const Key<std::string> material_key(scope, "Material", text(), no_default,
                                    "The material to test, if the file has several.");
const Key<std::string> path_key(
    scope, "Path",
    choice({"constant b", "triaxial compression", "triaxial extension", "plane strain",
            "simple shear", "oedometer", "stiffness probe"}),
    required,
    "`constant b` holds p, b and α, as a torsional hollow cylinder does. In the triaxial, plane "
    "strain, simple shear and "
    "oedometer tests the specimen's axis is y, so the material's bedding angle inclines it.");
const Key<std::string>
    drainage_key(scope, "Drainage", choice({"drained", "undrained"}), "drained",
                 "`undrained` holds the volume, and gives the excess pore pressure.");
const Key<double> mean_key(scope, "Mean stress", number(Quantity::stress, non_negative), required,
                           "The effective p at the start.");
const Key<double> ratio_key(scope, "Stress ratio", number(Quantity::ratio, non_negative), "1",
                            "The horizontal over the vertical stress at the start. For the probe, "
                            "vertical is normal to the bedding. "
                            "`constant b` always starts from 1.");
const Key<double> b_key(scope, "b", number(Quantity::ratio, from_to(0, 1)), required,
                        "(σ2 − σ3)/(σ1 − σ3) of `constant b`.");
const Key<double> alpha_key(
    scope, "Alpha", number(Quantity::angle, from_to(-180, 180)), "0",
    "α of `constant b`: the angle from the normal of the bedding to σ1, counter-clockwise.");
const Key<double> shear_key(
    scope, "Shear strain", number(Quantity::ratio, above_to(0, 2)), "0.1",
    "Where the test ends: γ of simple shear, or for `constant b` the strain that does work on q.");
const Key<double> axial_key(scope, "Axial strain", number(Quantity::ratio, above_to(0, 2)),
                            no_default,
                            "The size of the last axial strain in the other tests. By default the "
                            "value of `Shear strain`.");
const Key<int> steps_key(
    scope, "Steps", integer(1, 20000), "200",
    "The points of the curves. A step is divided where it does not converge, and at first yield.");
const Key<double> level_key(scope, "Level", number(Quantity::length), no_default,
                            "The y from which the specimen was taken, for a strength gradient. By "
                            "default above the reference level.");

Soil chosen_soil(Section &root, Section &section) {
  std::vector<Soil> soils = read_soils(root, Purpose::deformation);
  if (soils.size() == 1 && !section.has(material_key))
    return soils[0];
  std::vector<std::string> names;
  const std::string wanted = section.find(material_key).value_or("");
  for (Soil &soil : soils) {
    if (same_name(soil.name, wanted))
      return soil;
    names.push_back(soil.name);
  }
  section.fail(material_key, fmt::format("name one of the materials: {}.", join(names)));
}

class ElementTest : public Application {
public:
  explicit ElementTest(Section &root) {
    Section &section = root.subsection("Element test");
    soil_ = chosen_soil(root, section);
    path_ = section.get(path_key);
    position_ = {0, section.find(level_key).value_or(std::numeric_limits<double>::max())};
    read_start(section);
    if (path_ != "stiffness probe")
      read_control(section);
    else if (!(moduli_ = probe_stiffness(specimen())))
      section.fail(mean_key,
                   "the material yields at this stress, so it has no one stiffness. Raise the mean "
                   "stress, or bring the stress ratio nearer to 1.");
  }

  void solve(Run &run) override {
    run.summary["material"] = soil_.name;
    run.summary["path"] = path_;
    if (moduli_) {
      announce(run,
               fmt::format("Ev = {:.5g}, Eh = {:.5g}, Gvh = {:.5g}, Ghh = {:.5g}", moduli_->young_v,
                           moduli_->young_h, moduli_->shear_vh, moduli_->shear_hh));
      show_moduli(run, *moduli_);
      return;
    }
    const Path path =
        follow_path(specimen(), undrained_ ? control_.undrained() : control_, strain_, steps_);
    const PathPoint &peak = summarize(run, path);
    const StrengthState state{*soil_.model, position_, peak.stress, peak.kappa};
    show_path(run, path, undrained_ ? control_.confining : Kelvin::Zero(), strain_name_, state);
    show_strength(run, state);
    if (!path.complete)
      throw ConvergenceError(fmt::format(
          "the test cannot be driven beyond a strain of {:.4g}. If the soil softens, it does so "
          "faster than it "
          "unloads, and the specimen would snap back. The curves hold the test up to there.",
          path.points.back().driving_strain));
  }

private:
  Specimen specimen() const { return {*soil_.model, position_, start_}; }

  void read_start(Section &section) {
    const double ratio = path_ == "constant b" ? 1 : section.get(ratio_key);
    start_ = 3 * section.get(mean_key) / (1 + 2 * ratio) * Kelvin(ratio, 1, ratio, 0);
    if (path_ == "stiffness probe")
      start_ = alignment(radians(soil_.model->traits().bedding_angle)).transpose() * alignment(0) *
               start_;
    Specimen end = specimen();
    const Response response = specimen().step(Kelvin::Zero(), 0, end);
    if (!response.converged || (end.stress() - start_).norm() >
                                   1e-6 * start_.norm() + 1e-9 * response.stress_by_strain.norm())
      section.fail(
          ratio_key,
          "the stress at the start lies outside the yield surface. Bring the ratio nearer to 1.");
  }

  void read_control(Section &section) {
    const bool sheared = path_ == "constant b" || path_ == "simple shear";
    strain_name_ = sheared                         ? "Shear strain"
                   : path_ == "triaxial extension" ? "Axial extension"
                                                   : "Axial strain";
    strain_ = section.get(!sheared && section.has(axial_key) ? axial_key : shear_key);
    steps_ = section.get(steps_key);
    undrained_ = section.get(drainage_key) == "undrained";
    if (path_ == "constant b")
      control_ = constant_b(section.get(b_key), section.get(alpha_key),
                            soil_.model->traits().bedding_angle);
    else if (path_ == "plane strain")
      control_ = plane_strain_compression();
    else if (path_ == "simple shear")
      control_ = simple_shear();
    else if (path_ != "oedometer")
      control_ = triaxial(path_ == "triaxial compression" ? 1 : -1);
    else if (undrained_)
      section.fail(drainage_key,
                   "an undrained specimen cannot strain in an oedometer. Delete this line.");
    else
      control_ = oedometer();
  }

  static void announce(Run &run, const std::string &result) {
    run.say(result);
    run.report.headline(result);
  }

  /// Returns the first point that reaches the greatest q.
  const PathPoint &summarize(Run &run, const Path &path) const {
    const auto q = [](const PathPoint &point) { return StressMeasures(point.stress).q; };
    double most = 0, angle = 0;
    for (const PathPoint &point : path.points) {
      most = std::max(most, q(point));
      angle = std::max(angle, StressMeasures(point.stress).friction_angle);
    }
    const PathPoint &peak = *std::ranges::find_if(
        path.points, [&](const auto &point) { return q(point) >= (1 - 1e-6) * most; });
    const PathPoint &last = path.points.back();
    const StressMeasures at_peak(peak.stress);
    run.summary["peak_deviator_stress"] = most;
    run.summary["peak_friction_angle"] = angle;
    run.summary["peak_shear_stress"] = (at_peak.major - at_peak.minor) / 2;
    run.summary["peak_mean_stress"] = at_peak.p;
    run.summary["strain_at_peak"] = peak.driving_strain;
    run.summary["final_deviator_stress"] = q(last);
    if (!path.complete)
      return peak;
    announce(run,
             fmt::format("Peak deviator stress {:.5g}, peak friction angle {:.2f}°", most, angle));
    if (path.snapped)
      run.warn("The soil softens faster than it unloads, so the stress drops at once after the "
               "peak. Check the strain of the softening law.");
    const PathPoint &earlier = path.points[(path.points.size() - 1) * 9 / 10];
    if (path_ != "oedometer" && soil_.model->yield_deviator(position_, start_, 0) &&
        (last.kappa == 0 ? most > 0 : &peak == &last && q(earlier) < 0.999 * most))
      run.warn(fmt::format("The deviator stress is still rising when the test ends, so the peak "
                           "shown is only its last value. {}",
                           last.kappa == 0
                               ? "The specimen has not yielded: raise the strain."
                               : "A hardening or an undrained dilating soil may have no peak."));
    return peak;
  }

  Soil soil_;
  std::string path_;
  Position position_;
  Kelvin start_;
  std::optional<Moduli> moduli_;
  Control control_;
  bool undrained_ = false;
  std::string strain_name_;
  double strain_ = 0;
  int steps_ = 0;
};

const ApplicationRegistration registration("element test", construct<ElementTest>);

} // namespace
} // namespace argil::apps
