#pragma once

#include "analysis/collapse/mechanism.h"
#include "application.h"
#include "slope/settings.h"

namespace argil::apps::slope {

/// Puts the result in words and in the summary, with every warning that goes with it.
void give_verdict(const model::Model &model, const Settings &settings,
                  const analysis::Collapse &collapse, const analysis::Mechanism &mechanism,
                  Run &run);

} // namespace argil::apps::slope
