#pragma once

#include "application.h"
#include "material/laboratory/path.h"
#include "material/laboratory/probe.h"

namespace argil::apps {

/// The state at which a model's strength is shown.
struct StrengthState {
  const material::Model &model;
  material::Position position;
  material::Kelvin stress;
  double kappa;
};

/// Writes curve.csv, and charts the stress against the strain and the stress path.
/// `confining` is zero unless the test is undrained.
void show_path(Run &run, const material::Path &path, const material::Kelvin &confining,
               const std::string &strain_name, const StrengthState &peak);

/// Writes section.csv and strength.csv, and charts them. Nothing for a model that does not yield.
void show_strength(Run &run, const StrengthState &at);

/// Writes moduli.csv and envelope.csv, and puts the moduli in the summary.
void show_moduli(Run &run, const material::Moduli &moduli);

} // namespace argil::apps
