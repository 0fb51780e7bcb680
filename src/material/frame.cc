#include "material/frame.h"

namespace argil::material {

using std::numbers::inv_sqrt3, std::numbers::sqrt2;

KelvinMatrix alignment(double bedding_angle) {
  const double cosine = std::cos(2 * bedding_angle), sine = std::sin(2 * bedding_angle);
  KelvinMatrix matrix;
  matrix.row(0) << inv_sqrt3, inv_sqrt3, inv_sqrt3, 0;
  matrix.row(1) << -cosine / sqrt2, cosine / sqrt2, 0, -sine;
  matrix.row(2) << sine / sqrt2, -sine / sqrt2, 0, -cosine;
  matrix.row(3) << -inv_sqrt3 / sqrt2, -inv_sqrt3 / sqrt2, sqrt2 * inv_sqrt3, 0;
  return matrix;
}

Aligned unit_deviator(double b, double alpha) {
  const Aligned deviator(0, std::cos(2 * alpha) / sqrt2, std::sin(2 * alpha) / sqrt2,
                         (b - 0.5) / deviator_scale);
  return deviator / deviator_of(deviator);
}

Eigen::Vector3d principal_values(const Aligned &tensor) {
  const double radius = tensor.segment<2>(1).norm() / sqrt2;
  const double excess = deviator_scale * tensor[3];
  const double centre = mean_of(tensor) - excess / 3;
  return {centre + radius, centre - radius, centre + excess};
}

} // namespace argil::material
