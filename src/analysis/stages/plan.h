#pragma once

#include "analysis/consolidation/pore_water.h"
#include "analysis/incremental/loading.h"
#include "analysis/incremental/settings.h"

namespace argil::analysis {

/// A value that a stage reaches, or one that follows a history.
struct Prescribed {
  double value;
  /// Against the time since the stage began. With no points, the value is approached evenly.
  Curve history = {{}};

  bool has_history() const { return !history.points.empty(); }
};

/// What a stage changes on one boundary. The rest stays as it was.
struct BoundaryAction {
  std::string name;
  input::Location location;
  /// From where the boundary stands when the stage begins.
  std::array<std::optional<Prescribed>, 2> displacement = {};
  std::array<bool, 2> release = {false, false};
  std::optional<Prescribed> pressure = {};
  std::optional<Prescribed> pore_pressure = {};
  bool seal = false;

  bool is_mechanical() const { return displacement[0] || displacement[1] || pressure; }
};

struct RegionList {
  std::vector<std::string> names = {};
  input::Location location = {};
};

struct Stage {
  enum class Drainage { drained, undrained, consolidating };

  std::string name;
  input::Location location;
  /// The stage that brings the initial stress into equilibrium. It is not one of the user's.
  bool initial = false;
  bool reduces_strength = false;
  Drainage drainage = Drainage::drained;
  bool resets_displacements = false;

  /// The least number of steps.
  unsigned steps = 20;
  double duration = 0;
  double loading_time = 0;
  /// Since the stage began, rising.
  std::vector<double> output_times = {};

  RegionList excavated = {};
  RegionList placed = {};
  RegionList drained_regions = {};
  std::vector<BoundaryAction> boundaries = {};
  std::optional<model::WaterTable> water = {};
  std::vector<model::Surcharge> surcharges = {};
  std::array<std::optional<double>, 2> seismic = {};
};

struct InitialStress {
  enum class Kind { uniform, k0, gravity };

  Kind kind = Kind::uniform;
  input::Location location = {};
  /// Effective: xx, yy, zz and xy.
  std::array<double, 4> stress = {};
  /// On top of the model's steady one.
  double pore_pressure = 0;
  /// For each soil.
  std::vector<double> k0 = {};
};

/// A disc in which the strength is lower.
struct WeakSpot {
  mesh::Point centre;
  double radius;
  double strength_ratio;
  input::Location location;
};

/// Holds the node nearest to a place in one direction.
struct Pin {
  mesh::Point place;
  unsigned axis;
};

/// A staged analysis as the user asks for it.
struct Plan {
  InitialStress initial = {};
  std::vector<Stage> stages = {};
  std::vector<WeakSpot> weak_spots = {};
  std::vector<Pin> pins = {};
  /// Whether `bottom`, `left` and `right` begin with the supports of a slope.
  bool default_supports = true;
  /// Only for stages in time that change nothing but pressures, on weightless ground.
  bool large_strain = false;
  unsigned degree = 2;
  unsigned refinements = 0;
  SolverSettings settings = {};
  PoreWater::Properties water = {};

  bool has_pore_pressure() const {
    return initial.pore_pressure != 0 || std::ranges::any_of(stages, [](const Stage &stage) {
             return stage.drainage != Stage::Drainage::drained;
           });
  }
};

/// Reads `Initial stress`, `Stage`, `Weak spot`, `Discretization` and `Solver`.
Plan read_plan(input::Section &root, const std::vector<material::Soil> &soils,
               const model::Actions &actions);

/// Reads every `Stage`, and refuses a file that has none.
std::vector<Stage> read_stages(input::Section &root, const model::Actions &actions);

/// Reads the bulk modulus and the unit weight in `Water`.
PoreWater::Properties read_water_properties(input::Section &root);

} // namespace argil::analysis
