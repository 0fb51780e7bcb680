#pragma once

#include <ostream>
#include <string>
#include <vector>

namespace argil::material {

struct ModelCase {
  std::string name;
  std::string settings;
};

inline std::ostream &operator<<(std::ostream &stream, const ModelCase &model) {
  return stream << model.name;
}

/// Every criterion, and among them every elasticity, flow rule, hardening law and the cut-off.
const std::vector<ModelCase> &model_cases();

} // namespace argil::material
