#pragma once

#include "material/tensor.h"

#include <span>

namespace argil::material {

/// A yield condition at one point, mapped onto the cone x₀ ≥ |(x₁, x₂)|. x is a stress.
struct Cone {
  Eigen::Vector3d x;
  /// ∂x/∂σ, for σ as a PlaneVector.
  Eigen::Matrix3d jacobian;
  /// ∂x/∂log F.
  Eigen::Vector3d by_log_factor;
  /// ∂²x₀/∂P∂log F, with P the first entry of σ.
  double mixed_derivative;
  /// ∂²x₀/∂P²: zero on a straight meridian, and negative on a convex one.
  double meridian_curvature;
};

/// All that the optimizer knows of a material: which in-plane stresses it carries, with σzz free,
/// when its strength is reduced by a factor F.
class PlaneStrength {
public:
  virtual ~PlaneStrength() = default;

  /// The conditions at each point: none for what never yields, and one more with a cut-off.
  virtual unsigned cones_per_point() const = 0;

  /// Fills `cones_per_point()` cones for each point, point by point, and allocates nothing.
  /// The stresses may lie anywhere: at zero, outside the surface or beyond its apex.
  virtual void evaluate(double factor, std::span<const Position> positions,
                        std::span<const PlaneVector> stresses, std::span<Cone> cones) const = 0;

  /// The in-plane stress at yield together with the σzz that makes it admissible.
  virtual Kelvin full_stress(double factor, const Position &position,
                             const PlaneVector &stress) const = 0;
};

} // namespace argil::material
