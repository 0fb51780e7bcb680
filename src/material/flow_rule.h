#pragma once

#include "material/model.h"

#include <memory>

/// How a model flows, and the perfectly plastic models that bracket its collapse load.
namespace argil::material {

/// The flow that a factor of safety takes. Any model that one of these gave can take another.
enum class FlowRule {
  /// Davis's reduction or the true flow, as the file says. Associated if it says nothing.
  standard,
  /// The same, but Davis's reduction at ψ = 0 if it says nothing.
  without_dilation,
  /// For a path that starts from the state of a stage: the true flow, which that state is in
  /// equilibrium with. Associated if the file says nothing.
  standard_from_state,
  /// Associated, whatever the file says.
  associated
};

/// The model itself if that changes nothing, or if it is not made of a criterion.
std::shared_ptr<const Model> with_flow(const std::shared_ptr<const Model> &model, FlowRule rule);

enum class StandIn {
  /// With associated flow at its peak strength. Nothing with that strength carries more
  /// (Radenkovic 1961). A model that the optimizer takes as it is stands for itself.
  ceiling,
  /// The same, and without Davis's reduction even if the user chose it. No FlowRule changes it.
  associated,
  /// With Davis's reduction (Davis 1968; Tschuchnigg, Schweiger and Sloan 2015).
  davis
};

/// A model that has a PlaneStrength. Null if there is none, as for a UMAT.
std::shared_ptr<const Model> stand_in(const std::shared_ptr<const Model> &model, StandIn kind);

/// Whether ψ < φ, be it in the true flow or by Davis's reduction.
bool has_less_dilation(const Model &model);

/// Whether a factor of safety treats that by Davis's reduction.
bool uses_davis(const Model &model);

/// Whether it has friction and associated flow, and the file gives no flow rule for it.
bool assumes_full_dilation(const Model &model);

/// What the file must still say before a factor of safety can be given, or nothing.
std::string open_question(const Model &model);

/// Whether it can carry a tensile stress anywhere.
bool carries_tension(const Model &model);

bool has_cut_off(const Model &model);

/// The plastic gain of volume for each unit of κ, found by shearing the model until it flows.
/// Nothing if it never does.
std::optional<double> dilatancy(const Model &model, const Position &place);

/// The centre of Mohr's circle at which this stress fails in plane strain, when it is sheared at
/// constant volume and does not dilate.
double undrained_centre(const Model &model, const Kelvin &stress);

} // namespace argil::material
