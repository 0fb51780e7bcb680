#include "material/integration/undrained_return.h"

#include "material/strength/cone.h"

#include <algorithm>

namespace argil::material {
namespace {

using Eigen::Vector2d, Eigen::Vector3d;

/// The surface is one of revolution about the deviator with A = −1. So the nearest point lies in
/// the plane of that axis and the trial deviator, and its angle χ from the axis is the only
/// unknown.
class UndrainedReturn : public Shortcut {
public:
  UndrainedReturn(const Parts &parts, Anisotropy g)
      : g_(std::move(g)), axis_(unit_deviator(0, 0).tail<3>().normalized()),
        size_(cone_factor(parts.criterion->potential, 0.0) / deviator_scale) {}

  bool project(const Trial &trial, const Strength &strength, Projection &result) const override {
    const Vector3d deviator = trial.stress.tail<3>();
    const Vector3d sideways = deviator - deviator.dot(axis_) * axis_;
    const Vector2d target(deviator.dot(axis_), sideways.norm());
    const double size = size_ * strength[entry::cohesion];
    if (target[1] <= 1e-7 * deviator.norm() || size <= 0)
      return false;
    Vector2d outward = target.normalized();
    for (int iteration = 0; iteration < 20; ++iteration) {
      const Vector2d along(-outward[1], outward[0]);
      const auto [radius, slope, curvature] = polar_curve(outward, size);
      const Vector2d gap = target - radius * outward, tangent = slope * outward + radius * along;
      const double stiffness =
          tangent.squaredNorm() - gap.dot((curvature - radius) * outward + 2 * slope * along);
      if (gap.dot(radius * outward - slope * along) <= 0 || !(stiffness > 0))
        return false;
      const double turn = gap.dot(tangent) / stiffness;
      if (std::abs(turn) > 1e-12) {
        outward = (outward + std::clamp(turn, -0.3, 0.3) * along).normalized();
        continue;
      }
      const Vector3d side = sideways / target[1];
      const Vector3d point = radius * (outward[0] * axis_ + outward[1] * side);
      const Vector3d path = tangent[0] * axis_ + tangent[1] * side;
      const Eigen::Matrix3d around =
          Eigen::Matrix3d::Identity() - axis_ * axis_.transpose() - side * side.transpose();
      result = {trial.stress, trial.stiffness, KelvinMatrix::Zero()};
      result.stress.tail<3>() = point;
      result.by_strain.bottomRightCorner<3, 3>() =
          trial.stiffness(2, 2) *
          (path * path.transpose() / stiffness + radius * outward[1] / target[1] * around);
      result.by_strength.col(entry::cohesion).tail<3>() =
          (point - radius * slope / stiffness * path) / strength[entry::cohesion];
      return true;
    }
    return false;
  }

private:
  /// The radius at (cosχ, sinχ), and its two derivatives by χ.
  std::array<double, 3> polar_curve(const Vector2d &direction, double size) const {
    const double x = 1 - direction[0], sine = direction[1];
    double sum = 0, slope = 0, curvature = 0;
    for (auto term = g_.coefficients.rbegin(); term != g_.coefficients.rend(); ++term) {
      curvature = curvature * x + 2 * slope;
      slope = slope * x + sum + *term;
      sum = (sum + *term) * x;
    }
    const double radius = size * std::exp(sum);
    return {radius, radius * slope * sine,
            radius * ((curvature + slope * slope) * sine * sine + slope * direction[0])};
  }

  Anisotropy g_;
  Vector3d axis_;
  /// The norm of the deviator at g = 1, for unit cohesion.
  double size_;
};

} // namespace

std::unique_ptr<Shortcut> undrained_return(const Parts &parts, const Anisotropy &g) {
  if (parts.friction > 0 || !parts.shape.dent.empty() || !parts.elasticity->constant_stiffness() ||
      !parts.elasticity->isotropic())
    return nullptr;
  return std::make_unique<UndrainedReturn>(parts, g);
}

} // namespace argil::material
