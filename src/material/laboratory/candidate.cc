#include "material/laboratory/candidate.h"

#include "input/text.h"
#include "material/angles.h"
#include "material/parts.h"

#include <fmt/core.h>

#include <algorithm>

namespace argil::material {

bool Candidate::is_fixed(std::string_view key) const {
  const auto given = [&](std::string_view name) {
    return std::ranges::any_of(
        fixed_, [&](const auto &entry) { return input::same_name(entry.key, name); });
  };
  return given(key) || std::ranges::any_of(kind_.fitted_keys, [&](const FittedKey &fitted) {
           return fitted.name == key && given(fitted.alternative);
         });
}

std::vector<std::array<std::string, 2>> Candidate::lines(const Parameters &parameters, int digits) {
  std::vector<std::array<std::string, 2>> lines;
  for (const Parameter &parameter : parameters) {
    const std::string text =
        fmt::format("{}{:.{}g}", parameter.argument ? fmt::format("{}: ", *parameter.argument) : "",
                    parameter.value + 0.0, digits);
    const auto line =
        std::ranges::find_if(lines, [&](const auto &known) { return known[0] == parameter.key; });
    if (line == lines.end())
      lines.push_back({parameter.key, text});
    else
      (*line)[1].append(", ").append(text);
  }
  return lines;
}

input::Section Candidate::section(const Parameters &parameters) const {
  input::Section section(kind_.name, location_);
  for (input::Section::Entry entry : fixed_) {
    entry.was_read = false;
    section.add(std::move(entry));
  }
  for (const auto &[key, value] : lines(parameters, 17))
    section.add({key, value, location_, {}});
  return section;
}

std::vector<double> Candidate::predict(const Parameters &parameters,
                                       std::span<const Measurement> tests) const {
  input::Section keys = section(parameters);
  Parts parts;
  parts.criterion = kind_.read(keys);
  const ReferenceStrength &reference = parts.criterion->reference;
  const Strength strength(std::tan(reference.friction_angle), reference.cohesion.top, 0, 0);
  std::vector<double> deviators;
  deviators.reserve(tests.size());
  for (const Measurement &test : tests)
    deviators.push_back(
        parts.radius(strength, hydrostatic(test.p) + unit_deviator(test.b, radians(test.alpha))));
  return deviators;
}

} // namespace argil::material
