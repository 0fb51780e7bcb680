#pragma once

#include "mesh/coarse_mesh.h"
#include "model/groundwater.h"
#include "model/member.h"
#include "model/surcharge.h"

namespace argil::model {

/// What a file says of one named boundary.
struct BoundaryCondition {
  enum class Support { unchanged, fixed, roller, fixed_x, fixed_y, free, symmetry };

  std::string name;
  Support support;
  double pressure;
  input::Location location;

  bool is_roller() const { return support == Support::roller || support == Support::symmetry; }
};

/// The water, loads, supports and members of a section.
struct Actions {
  Groundwater water;
  std::vector<Surcharge> surcharges;
  /// The pseudo-static force toward +x and +y, as a fraction of the weight.
  mesh::Point seismic = {0, 0};
  std::vector<BoundaryCondition> boundaries;
  /// In a Model, one for each of its mesh's member lines, with the plates last.
  std::vector<Member> members = {};

  /// The force on soil of unit weight.
  mesh::Point gravity() const { return {seismic[0], seismic[1] - 1}; }
};

/// Warns of a value that looks like an acceleration.
std::optional<double> read_seismic_coefficient(input::Section &section,
                                               const input::Key<double> &key);

/// Refuses a horizontal earthquake in a model with a plane of symmetry, which it would not have.
void refuse_shaken_symmetry(const std::vector<BoundaryCondition> &boundaries, double coefficient);

/// Reads the water, the loads, the members, `Earthquake` and `Boundary`. `layers` are those of a
/// drawing.
Actions read_actions(input::Section &root, const geometry::Layers *layers = nullptr);

} // namespace argil::model
