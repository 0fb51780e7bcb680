#include "material/soils.h"

#include "input/text.h"

namespace argil::material {

TestSoil::TestSoil(const std::string &settings, Purpose purpose) {
  input::Section root("", {"test.prm"});
  unsigned line = 0;
  for (const std::string_view setting : input::split(settings, ";")) {
    const auto sides = input::split(setting, "=");
    root.replace("Material soil/" + std::string(sides.at(0)),
                 {"", std::string(sides.at(1)), {"test.prm", ++line}, {}});
  }
  root.refuse_unknown_keys();
  Soil::operator=(read_soils(root, purpose).front());
  warnings = root.warnings();
}

} // namespace argil::material
