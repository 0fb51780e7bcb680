#include "analysis/collapse/extrapolation.h"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>

namespace argil::analysis {
namespace {

/// A band's error is proportional to its width, so each fall of log F is a little under half the
/// one before. What is left is then this multiple of the last fall.
constexpr double usual_remainder = 0.8;
/// The ratio of two falls is noisy, so it moves that multiple only by this share of the way. The
/// rest of the way counts as error, on top of the least error.
constexpr double trust_in_ratio = 0.4;
constexpr double least_error = 0.3;
/// The only ratio of three meshes rests on the first, whose cells are wider than any band.
constexpr double least_error_of_one_ratio = 0.4;
/// A fall of less than this share of the one before may be an accident of the mesh.
constexpr double least_ratio = 0.4;
constexpr double greatest_ratio = 0.9;
/// A rival mechanism may converge more slowly than the one that shows. This much is allowed for it
/// on the first mesh, and half as much on each one after.
constexpr double allowance_for_rival = 0.004;
/// Two meshes serve if log F falls by no more than the first figure. The second is their error, in
/// falls, beside the allowance for a rival. Together they cover a ratio of up to 0.65.
constexpr double greatest_early_fall = 0.005;
constexpr double early_error = 0.7;
/// In a random field the falls shrink by about the first figure, but so unevenly that their ratio
/// tells nothing. The others are the remainder and its error, in falls.
constexpr double ratio_in_field = 0.55;
constexpr double remainder_in_field = 1.2;
constexpr double error_in_field = 0.65;
/// A fall that has grown by more than this is another mechanism's.
constexpr double greatest_growth_in_field = 1.5;
/// First meshes have been up to a quarter too high.
constexpr double first_mesh_error = 0.25;

} // namespace

std::string describe(const Estimate &estimate) {
  if (estimate.factor == 0)
    return "0";
  const double error = std::max(estimate.error, 1e-4 * estimate.factor);
  const int decimals = std::clamp(1 - static_cast<int>(std::floor(std::log10(error))), 1, 8);
  const double unit = std::pow(10.0, -decimals);
  return fmt::format("{0:.{2}f} ± {1:.{2}f}", estimate.factor,
                     std::ceil(estimate.error / unit) * unit, decimals);
}

// Richardson's extrapolation, with the order of convergence estimated as by Roache (1994).
Estimate extrapolate(std::span<const MeshFigures> levels) {
  const MeshFigures &last = levels.back();
  const int refinements = static_cast<int>(levels.size()) - 1;
  const auto fall = [&](int index) {
    return index > 0 ? std::log(levels[index - 1].factor / levels[index].factor) : 0;
  };
  const double latest = fall(refinements);
  if (levels.size() < least_levels)
    return {last.factor, last.factor * std::clamp(3 * std::abs(latest),
                                                  std::ldexp(first_mesh_error, -refinements), 1.0)};

  const double before = fall(refinements - 1);
  const double ratio =
      std::min(std::abs(latest) / std::max(std::abs(before), 1e-12), greatest_ratio);
  const double surprise = ratio / (1 - ratio) - usual_remainder;
  const double remainder = latest * (usual_remainder + trust_in_ratio * surprise);
  const double step = std::max(std::abs(latest), least_ratio * std::abs(before));
  const double least = levels.size() == least_levels ? least_error_of_one_ratio : least_error;
  double error = step * (least + (1 - trust_in_ratio) * std::abs(surprise));
  // Steps that change their sign, or grow, follow no law that could be extrapolated.
  const bool regular = latest * before > 0 && std::abs(latest) < std::abs(before);
  if (!regular)
    error += step + std::abs(remainder);
  error = std::max(error + last.solver_error, std::ldexp(allowance_for_rival, -refinements));

  const double factor = last.factor * std::exp(regular ? -remainder : 0);
  return {factor, factor * std::min(std::expm1(error), 1.0)};
}

Estimate extrapolate_in_field(std::span<const MeshFigures> levels) {
  if (levels.size() < least_levels)
    return extrapolate(levels);
  const std::span last = levels.last<3>();
  const double before = std::log(last[0].factor / last[1].factor);
  const double latest = std::log(last[1].factor / last[2].factor);
  if (!(latest > 0 && latest < greatest_growth_in_field * before))
    return extrapolate(levels);
  const double expected = ratio_in_field * before;
  const double factor = last[2].factor * std::exp(-remainder_in_field * (latest + expected) / 2);
  const double error =
      std::max(error_in_field * std::max(latest, expected) + last[2].solver_error,
               std::ldexp(allowance_for_rival, 1 - static_cast<int>(levels.size())));
  return {factor, factor * std::min(std::expm1(error), 1.0)};
}

std::optional<Estimate> extrapolate_early(std::span<const MeshFigures> levels) {
  if (levels.size() != 2)
    return std::nullopt;
  const double fall = std::log(levels[0].factor / levels[1].factor);
  if (!(fall > 0 && fall <= greatest_early_fall))
    return std::nullopt;
  const double factor = levels[1].factor * std::exp(-usual_remainder * fall);
  return Estimate{factor, factor * std::expm1(early_error * fall + allowance_for_rival / 2 +
                                              levels[1].solver_error)};
}

} // namespace argil::analysis
