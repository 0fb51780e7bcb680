#pragma once

namespace argil::material {

class Model;

/// The strength at one point over the material's own, as a random field gives it.
struct Variation {
  double cohesion = 1;
  double friction_angle = 1;

  bool operator==(const Variation &) const = default;
};

/// Keeps the friction angle within its limit, and the apex of a curved meridian in its place. The
/// model must be made of a criterion.
Variation admissible(const Model &model, Variation wanted);

} // namespace argil::material
