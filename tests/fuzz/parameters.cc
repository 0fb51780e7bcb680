#include "input/parameter_file.h"
#include "input/text.h"
#include "input/text_file.h"
#include "target.h"

using namespace argil::input;

namespace {

constexpr Scope material{"Material *"};
const Key<std::string> application({""}, "Application", choice({"slope", "staged"}), "slope", "");
const Key<double> cohesion(material, "Cohesion", number(Quantity::stress), "1", "");
const Key<double> friction(material, "Friction angle", number(Quantity::angle), "1", "");
const Key<std::string> model(material, "Model", text(), no_default, "");
const Key<std::vector<double>> times(material, "Times", numbers(Quantity::time), no_default, "");
const Key<std::vector<int>> cells(material, "Cells", integers(2, 1, 99), no_default, "");
const Key<bool> undrained(material, "Undrained", boolean(), no_default, "");
const Key<std::vector<std::string>> zones(material, "Zones", names(), no_default, "");
const Key<std::vector<Pair>> polygon(material, "Polygon", points(1), no_default, "");
const Key<std::vector<Pair>> ratios(material, "Strength ratios",
                                    table(Quantity::angle, any_value, Quantity::ratio, any_value),
                                    no_default, "");

std::string understand(Section &root) {
  root.get(application);
  for (Section *section : root.subsections("Material"))
    [&](const auto &...keys) {
      (section->find(keys), ...);
    }(cohesion, friction, model, times, cells, undrained, zones, polygon, ratios);
  return root.as_understood();
}

} // namespace

void fuzz(std::string_view bytes) {
  const std::string decoded = decode_text(bytes);
  // An include would open a file of the machine, under a name that the fuzzer made up.
  std::string letters = fold(decoded);
  std::erase_if(letters, [](char letter) { return letter < 'a' || letter > 'z'; });
  if (letters.find("include") != std::string::npos)
    return;

  const std::string_view text = decoded;
  const std::size_t overridden = std::min(text.find("--set "), text.size());
  Section root = parse_parameters(text.substr(0, overridden));
  if (overridden < text.size())
    apply_override(root, text.substr(overridden + 6));
  const std::string first = understand(root);
  root.refuse_unknown_keys();
  if (!root.warnings().empty())
    return;
  try {
    Section again = parse_parameters(first);
    require(understand(again) == first, "the input as understood reproduces itself");
  } catch (const InputError &fault) {
    require(false, fault.what());
  }
}
