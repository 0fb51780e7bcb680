#pragma once

#include "material/model.h"
#include "material/umat/convention.h"

namespace argil::material::umat {

/// What Abaqus would keep for a point. It follows the common state, and STATEV follows it.
namespace kept {
constexpr unsigned strain = state::common_size;
/// SSE, SPD and SCD.
constexpr unsigned energies = strain + 4;
constexpr unsigned time = energies + 3;
constexpr unsigned increments = time + 1;
constexpr unsigned statev = increments + 1;
} // namespace kept

/// Calls a UMAT as Abaqus does, and speaks Argil's conventions to its own caller.
struct Caller {
  struct Result {
    Kelvin stress;
    KelvinMatrix tangent;
    /// PNEWDT.
    double step_ratio;

    bool is_valid() const { return step_ratio >= 1 && stress.allFinite() && tangent.allFinite(); }
  };

  Routine *routine = nullptr;
  std::string name;
  /// NTENS.
  int components = 4;
  int variables = 0;
  /// From x and y to the axes of the bedding, in which the UMAT works.
  KelvinMatrix rotation = KelvinMatrix::Identity();

  /// Steps from `stress` and the kept part of `start`, and fills the kept part of `end`.
  Result operator()(const Kelvin &stress, const Increment &increment, std::span<double> constants,
                    std::span<const double> start, std::span<double> end) const;
};

} // namespace argil::material::umat
