#include "material/integration/surfaces.h"

#include "material/strength/cone.h"

namespace argil::material {
namespace {

using std::numbers::inv_sqrt3, std::numbers::sqrt2;

/// The variables of a Jet that follow the stresses.
constexpr int angle_variable = 4, cohesion_variable = 5;

Jet mean_jet(const Aligned &stress) {
  return Jet::variable(0, stress[0], inv_sqrt3);
}

/// u, v and w as stresses, not yet divided by q.
Loading<Jet> deviator_jets(const Aligned &stress, double rounding) {
  return {Jet::variable(1, stress[1], 1 / sqrt2),
          Jet::variable(2, stress[2], 1 / sqrt2),
          Jet::variable(3, stress[3], deviator_scale),
          0.0,
          0.0,
          0.0,
          rounding};
}

Jet q_squared(const Aligned &stress) {
  Jet square(1.5 * stress.tail<3>().squaredNorm());
  for (int index = 1; index < Jet::stresses; ++index) {
    square.gradient[index] = 3 * stress[index];
    square.hessian[index * Jet::variables + index] = 3;
  }
  return square;
}

auto hessian_of(const Jet &jet) {
  return Eigen::Map<const Eigen::Matrix<double, Jet::stresses, Jet::variables, Eigen::RowMajor>>(
      jet.hessian.data());
}

SurfaceState state_of(const Jet &yield, const Jet &potential) {
  return {yield.value,
          Aligned(yield.gradient.data()),
          {yield.gradient[angle_variable], yield.gradient[cohesion_variable], 0, 0},
          Aligned(potential.gradient.data()),
          hessian_of(potential).leftCols<4>(),
          KelvinMatrix::Zero()};
}

Jet potential_of(Potential kind, double tangent, const Aligned &stress, double rounding) {
  const Jet dilation = Jet::variable(angle_variable, tangent);
  if (kind != Potential::coulomb)
    return sqrt(q_squared(stress) + rounding * rounding) -
           cone_factor(kind, dilation) * dilation * mean_jet(stress);
  const auto [major, minor] = deviator_jets(stress, rounding).extremes();
  return major - minor -
         (major + minor + 2.0 * mean_jet(stress)) * dilation / sqrt(1.0 + dilation * dilation);
}

} // namespace

SurfaceState shear_surface(const Parts &parts, const Strength &strength, const Aligned &stress,
                           double rounding, double edge_rounding, double slack) {
  // On the axis any direction will do.
  Aligned off_axis = stress;
  if (deviator_of(stress) < 1e-12 * rounding)
    off_axis.tail<3>().setConstant(1e-12 * rounding);
  const Jet q = sqrt(q_squared(off_axis)), inverse = 1.0 / q;
  Loading<Jet> at = deviator_jets(off_axis, rounding);
  at.u = at.u * inverse;
  at.v = at.v * inverse;
  at.w = at.w * inverse;
  at.rounding = edge_rounding;
  at.friction = Jet::variable(angle_variable, strength[entry::friction]);
  at.cohesion = Jet::variable(cohesion_variable, strength[entry::cohesion]);
  const Jet level = parts.criterion->apex_ratio * at.cohesion + at.friction * mean_jet(stress);
  // Beyond the apex only the ratio of the radius to the confinement is taken from the criterion.
  at.confinement = sqrt(level * level + rounding * rounding);
  const Jet needed = q * at.confinement / parts.criterion->radius(at);
  const Jet yield = sqrt(needed * needed + rounding * rounding) - level - slack;

  if (parts.associated) {
    SurfaceState state = state_of(yield, yield);
    state.flow_by_strength.leftCols<2>() = hessian_of(yield).rightCols<2>();
    return state;
  }
  const Jet potential =
      potential_of(parts.criterion->potential, strength[entry::dilation], stress, rounding);
  SurfaceState state = state_of(yield, potential);
  state.flow_by_strength.col(entry::dilation) = hessian_of(potential).col(angle_variable);
  return state;
}

SurfaceState tension_surface(const Strength &strength, const Aligned &stress, double rounding) {
  const Jet yield =
      -strength[entry::tension] - mean_jet(stress) - deviator_jets(stress, rounding).extremes()[1];
  SurfaceState state = state_of(yield, yield);
  state.value_by_strength[entry::tension] = -1;
  return state;
}

} // namespace argil::material
