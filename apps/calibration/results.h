#pragma once

#include "application.h"
#include "material/laboratory/calibration.h"

namespace argil::apps {

/// Writes material.prm and residuals.csv, and shows the fit against the data.
void show_fit(Run &run, const std::string &material_name, const material::Candidate &candidate,
              const material::Fit &fit, std::span<const material::Measurement> tests);

/// Writes ranking.csv. The fits are in their order of merit.
void show_ranking(Run &run, const std::string &material_name,
                  const std::vector<material::Fit> &fits);

} // namespace argil::apps
