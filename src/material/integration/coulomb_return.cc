#include "material/integration/coulomb_return.h"

#include <Eigen/LU>

#include <algorithm>

namespace argil::material {
namespace {

using Eigen::Matrix3d, Eigen::Vector3d;

/// A face, as the indices of its greatest and its least principal stress.
using Face = std::array<int, 2>;

/// A return in the principal axes of the trial stress.
struct Principal {
  Vector3d stress;
  Matrix3d by_strain;
  /// By tanφ, c and tanψ.
  Matrix3d by_strength;
};

/// A face is (σ1 − σ3) secφ − (σ1 + σ3) tanφ = 2c, and its potential is the same with ψ.
template <int count>
Principal return_to(const std::array<Face, count> &faces, const Matrix3d &stiffness,
                    const Vector3d &trial, const Strength &strength) {
  using Columns = Eigen::Matrix<double, 3, count>;
  using Values = Eigen::Matrix<double, count, 1>;
  Columns difference = Columns::Zero();
  for (int face = 0; face < count; ++face) {
    difference(faces[face][0], face) = 1;
    difference(faces[face][1], face) = -1;
  }
  const Columns sum = difference.cwiseAbs();
  const double friction = strength[entry::friction], dilation = strength[entry::dilation];
  const double friction_secant = std::sqrt(1 + friction * friction);
  const double dilation_secant = std::sqrt(1 + dilation * dilation);
  const Columns normals = friction_secant * difference - friction * sum;
  const Columns flows = stiffness * (dilation_secant * difference - dilation * sum);
  const Eigen::Matrix<double, count, count> inverse = (normals.transpose() * flows).inverse();
  const Values multipliers =
      inverse * (normals.transpose() * trial - Values::Constant(2 * strength[entry::cohesion]));
  const Columns relief = flows * inverse;

  Principal result;
  result.stress = trial - flows * multipliers;
  result.by_strain = stiffness - relief * (normals.transpose() * stiffness);
  result.by_strength.col(entry::friction) =
      -relief * ((friction / friction_secant * difference - sum).transpose() * result.stress);
  result.by_strength.col(entry::cohesion) = 2 * relief.rowwise().sum();
  result.by_strength.col(entry::dilation) =
      -result.by_strain * ((dilation / dilation_secant * difference - sum) * multipliers);
  return result;
}

class CoulombReturn : public Shortcut {
public:
  explicit CoulombReturn(const KelvinMatrix &stiffness)
      : shear_(stiffness(2, 2)), stiffness_(shear_ * Matrix3d::Identity() +
                                            Matrix3d::Constant((stiffness(0, 0) - shear_) / 3)) {}

  bool project(const Trial &trial, const Strength &strength, Projection &result) const override {
    const Vector3d values = principal_values(trial.stress);
    const int major = values[2] > values[0] ? 2 : 0, minor = values[2] < values[1] ? 2 : 1;
    const int middle = 3 - major - minor;
    const double tolerance = 1e-13 * values.norm();
    const double friction = strength[entry::friction];
    if ((values[major] - values[minor]) * std::sqrt(1 + friction * friction) -
            (values[major] + values[minor]) * friction <=
        2 * strength[entry::cohesion])
      return false;

    Principal end = return_to<1>({Face{major, minor}}, stiffness_, values, strength);
    if (end.stress[middle] > end.stress[major] || end.stress[middle] < end.stress[minor]) {
      // The edge that the return to the face crosses first.
      const double sine = strength[entry::dilation] / std::hypot(1, strength[entry::dilation]);
      const bool extension = (values[major] - values[middle]) * (1 + sine) <
                             (values[middle] - values[minor]) * (1 - sine);
      const Face other = extension ? Face{middle, minor} : Face{major, middle};
      end = return_to<2>({Face{major, minor}, other}, stiffness_, values, strength);
      if (end.stress[major] < end.stress[minor] - tolerance)
        return false;
    }
    rotate_back(trial.stress, end, result);
    return true;
  }

private:
  void rotate_back(const Aligned &trial, const Principal &end, Projection &result) const {
    using std::numbers::inv_sqrt3, std::numbers::sqrt2;
    const double length = trial.segment<2>(1).norm();
    const double cosine = length > 0 ? trial[1] / length : 1,
                 sine = length > 0 ? trial[2] / length : 0;
    Eigen::Matrix<double, 4, 3> axes;
    axes.col(0) << inv_sqrt3, cosine / sqrt2, sine / sqrt2, -inv_sqrt3 / sqrt2;
    axes.col(1) << inv_sqrt3, -cosine / sqrt2, -sine / sqrt2, -inv_sqrt3 / sqrt2;
    axes.col(2) << inv_sqrt3, 0, 0, sqrt2 * inv_sqrt3;
    const Aligned spin(0, -sine, cosine, 0);
    const double gap = (end.stress[0] - end.stress[1]) / sqrt2;
    const double kept = gap > 1e-13 * trial.norm() ? gap / length : 0;
    result.stress = axes * end.stress;
    result.by_strain =
        axes * end.by_strain * axes.transpose() + shear_ * kept * spin * spin.transpose();
    result.by_strength.leftCols<3>() = axes * end.by_strength;
    result.by_strength.col(entry::tension).setZero();
  }

  /// 2G.
  double shear_;
  Matrix3d stiffness_;
};

} // namespace

std::unique_ptr<Shortcut> coulomb_return(const Parts &parts) {
  const KelvinMatrix *stiffness = parts.elasticity->constant_stiffness();
  if (!stiffness || !parts.elasticity->isotropic())
    return nullptr;
  return std::make_unique<CoulombReturn>(*stiffness);
}

} // namespace argil::material
