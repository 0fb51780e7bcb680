#pragma once

#include "analysis/safety/bracket.h"
#include "analysis/safety/result.h"

namespace argil::analysis {

/// Beyond this, taking the cohesion above the minimum depth out again to first order is too rough.
constexpr double large_surface_correction = 0.05;

/// Whether it is small beside the slopes and the loads.
bool is_tiny(const model::Model &model, const SlidingMass &mass);

/// For an outcome that has no mechanism, what happened and where. Else empty. Collective.
std::string message_of(const model::Model &model, const Collapse &collapse);

Warnings warnings_of_estimate(const SafetySettings &settings, const Collapse &collapse);

/// Of the mechanism, the local failures, the earthquake and the flow rule.
Warnings warnings_of_result(const model::Model &model, const Collapse &collapse,
                            const Bracket *bracket, const SafetyResult &result);

} // namespace argil::analysis
