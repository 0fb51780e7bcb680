#pragma once

#include "input/section.h"
#include "mesh/coarse_mesh.h"

namespace argil::model {

/// The phreatic line. It goes on level beyond its ends, and the pressure under it is hydrostatic.
struct WaterTable {
  /// By rising x. Empty for dry ground.
  std::vector<mesh::Point> points;
  double unit_weight = 0;
  input::Location location;

  /// Minus infinity for dry ground.
  double level(double x) const;
  /// dy/dx.
  double inclination(double x) const;
  double pressure(const mesh::Point &place) const;
};

/// A pressure normal to the ground surface.
struct Surcharge {
  std::string name;
  double from_x;
  double to_x;
  double pressure;
  input::Location location;
};

/// What a file says of one named boundary.
struct BoundaryCondition {
  enum class Support { unchanged, fixed, roller, fixed_x, fixed_y, free };

  std::string name;
  Support support;
  double pressure;
  input::Location location;
};

/// The water, loads and supports of a section.
struct Actions {
  WaterTable water;
  std::vector<Surcharge> surcharges;
  /// The pseudo-static force toward +x and +y, as a fraction of the weight.
  mesh::Point seismic = {0, 0};
  std::vector<BoundaryCondition> boundaries;
};

double read_water_weight(input::Section &root);

/// From the points that this key of the section gives, in either direction.
WaterTable read_water_table(input::Section &section,
                            const input::Key<std::vector<mesh::Point>> &key, double unit_weight);

/// Between two x in either order. Refuses, at `end_key`, a load that has no width.
Surcharge make_surcharge(const input::Section &section, const input::Key<double> &end_key,
                         std::array<double, 2> ends, double pressure);

/// Warns of a value that looks like an acceleration.
std::optional<double> read_seismic_coefficient(input::Section &section,
                                               const input::Key<double> &key);

/// Reads `Water`, `Surcharge`, `Earthquake` and `Boundary`.
Actions read_actions(input::Section &root);

} // namespace argil::model
