#pragma once

#include "analysis/safety/bracket.h"
#include "analysis/safety/result.h"

namespace argil::analysis {

/// The factor of safety of a model, by the method that suits its soils. Collective. Throws
/// ConvergenceError.
SafetyResult solve(const model::Model &model, const SafetySettings &settings, MPI_Comm communicator,
                   const MeshObserver &on_mesh = {}, const BoundsObserver &on_bounds = {});

/// Whether a path is followed, or the optimizer alone is asked.
bool follows_path(const model::Model &model, const SafetySettings &settings);

/// Whether a dense survey may be smoothed. Bounds must hold for the ground as it was given, and
/// only the optimizer can tell what smoothing costs.
bool takes_smooth_ground(const std::vector<material::Soil> &soils, const SafetySettings &settings);

/// Completes a collapse with its mechanism, its warnings, any bounds, the associated factor and the
/// deep mechanism. `bracket` is null where the optimizer took the model as it is. Collective.
SafetyResult assess(const model::Model &model, const SafetySettings &settings, Collapse collapse,
                    const Bracket *bracket, MPI_Comm communicator,
                    const BoundsObserver &on_bounds = {});

/// The depth that is first tried for setting a local failure aside.
double first_minimum_depth(const model::Model &model);

/// What the user should know beforehand of how the strength is reduced.
std::vector<std::string> reduction_notes(const model::Model &model, const SafetySettings &settings,
                                         std::string_view length_unit);

Warnings method_warnings(const model::Model &model, const SafetySettings &settings);

/// F γ H / c, for a slope of this height in one soil with one cohesion, under its weight alone.
std::optional<double> stability_number(const model::Model &model, double height, double factor);

} // namespace argil::analysis
