#pragma once

#include "study/random/draw.h"
#include "study/random/field_input.h"

namespace argil::study {

/// How a study draws its samples.
struct Sampling {
  /// With 0, it draws none.
  std::size_t count = 0;
  unsigned seed = 0;
  /// Not 0 for subset simulation.
  std::size_t per_level = 0;
  /// The half width of the 95 % interval that is enough, relative to the estimate.
  std::optional<double> precision = {};
  /// Whether samples far from the limit are let off with coarse meshes.
  bool screens = false;
  std::vector<FieldGroup> fields = {};
  /// The one realization that is to be run, in place of a study.
  std::optional<Draw> realization = {};

  /// Of the sample at this place, unless a Markov chain gives it.
  Draw draw(std::size_t place) const { return {seed, {{static_cast<unsigned>(place + 1), 1}}}; }
  /// Empty for a plain Latin hypercube, as the first release has it.
  std::string fingerprint() const;
};

/// `model` is the input without the study. `gives_factor` tells whether the study's result is the
/// factor of safety itself.
Sampling read_sampling(input::Section &study, const input::Section &model, bool gives_factor);

/// The section "Study" with which a parameter file gives just this realization of its fields.
std::string realization_text(input::Section study, const Draw &draw);

} // namespace argil::study
