#pragma once

#include "material/plane_strength.h"
#include "material/variation.h"

#include <cmath>
#include <optional>
#include <string>
#include <vector>

namespace argil::material {

/// The caller owns the state of each point as a flat array. Every model's begins like this, and
/// its own variables follow.
namespace state {
constexpr unsigned stress = 0;
constexpr unsigned plastic_strain = 4;
/// κ = ∫ sqrt(2/3 ėᵖ:ėᵖ) dt at the point itself.
constexpr unsigned kappa = 8;
constexpr unsigned common_size = 9;
} // namespace state

/// One step at one point.
struct Increment {
  Kelvin strain = Kelvin::Zero();
  Position position = {0, 0};
  /// κ* at the end of the step. Without it, softening follows the point's own κ.
  std::optional<double> softening_strain = std::nullopt;
  /// The strength is reduced by this factor, as in a factor of safety.
  double strength_factor = 1;
  double time = 0;
  double time_step = 0;
  /// A guess at the rise of κ, which may spare iterations and does not change the result.
  double expected_flow = 0;
  /// Random fields are refused for a model that is not made of a criterion, so it may ignore this.
  Variation variation = {};
};

/// The outcome of a step, with the derivatives of its end state.
struct Response {
  /// If false, the end state is undefined and the caller must try a smaller step.
  bool converged = true;
  /// The size suggested for that smaller step, as a fraction of this one.
  double step_ratio = 1;
  bool plastic = false;

  KelvinMatrix stress_by_strain = KelvinMatrix::Zero();
  Kelvin kappa_by_strain = Kelvin::Zero();
  /// By a supplied κ*. Zero where none is supplied: local softening is then in the two above.
  Kelvin stress_by_softening = Kelvin::Zero();
  double kappa_by_softening = 0;
  /// By the logarithm of the strength factor.
  Kelvin stress_by_log_factor = Kelvin::Zero();
  double kappa_by_log_factor = 0;

  static Response refusal() { return {.converged = false, .step_ratio = 0.25}; }
};

/// What a solver must know of a model to choose its method.
struct Traits {
  bool softens = false;
  bool symmetric_tangent = true;
  /// Degrees counter-clockwise from x to the trace of the bedding.
  double bedding_angle = 0;
  /// Whether stiffness or strength depends on the bedding.
  bool anisotropic = false;
  /// By Davis's formula, the share of its strength that the soil loses in a thin shear band because
  /// it dilates less than its friction. Zero for associated flow.
  double band_loss = 0;

  /// Whether the bedding looks the same in a mirror along x or y.
  bool bedding_is_square() const { return std::abs(std::remainder(bedding_angle, 90)) < 1e-9; }
};

/// The strength at a point as it is shown to the user.
struct StrengthReadout {
  double cohesion = 0;
  /// In degrees.
  double friction_angle = 0;
  /// g(A), or the model's own ratio of the strength in this direction to its reference strength.
  double anisotropy_factor = 1;
};

/// A constitutive model. It holds parameters only, so one object serves every point.
class Model {
public:
  virtual ~Model() = default;

  virtual Traits traits() const = 0;

  /// The names of the state variables that follow the common ones.
  virtual std::vector<std::string> own_variables() const { return {}; }

  /// Sets the own variables of a state whose stress is set and whose other entries are zero.
  virtual void initialize(const Position & /*position*/, std::span<double> /*state*/) const {}

  /// Integrates one step from `start` into `end`, and allocates nothing.
  virtual Response integrate(const Increment &increment, std::span<const double> start,
                             std::span<double> end) const = 0;

  /// For output. The strength is not reduced.
  virtual StrengthReadout readout(const Position & /*position*/, const Kelvin & /*stress*/,
                                  double /*kappa*/, double /*softening_strain*/) const {
    return {};
  }

  /// For output: the q at which a stress of this mean and this deviatoric direction yields, after
  /// the plastic strain κ. Nothing if the model never yields, or cannot tell.
  virtual std::optional<double> yield_deviator(const Position & /*position*/,
                                               const Kelvin & /*stress*/, double /*kappa*/) const {
    return std::nullopt;
  }

  /// The strength as the optimizer needs it, or null where only incremental reduction applies.
  virtual const PlaneStrength *plane_strength() const { return nullptr; }

  /// Why `plane_strength()` is null, as a clause: "it softens".
  virtual std::string why_incremental() const { return "it gives no convex yield surface"; }

  /// What the user should know of how this model's strength is reduced, such as Davis's approach.
  virtual std::vector<std::string> reduction_notes() const { return {}; }
};

} // namespace argil::material
