#pragma once

#include "material/soil.h"

namespace argil::material {

/// A material from "Key = value; Key = value", with the warnings that reading it gave.
struct TestSoil : Soil {
  explicit TestSoil(const std::string &settings, Purpose purpose = Purpose::deformation);

  std::vector<std::string> warnings;
};

} // namespace argil::material
