#include "mesh/files/abaqus_keyword.h"

#include "input/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace argil::mesh::abaqus {
namespace {

constexpr std::size_t max_fields = 1'000'000;

/// After one of these comes the number of nodes: CPE8R, S4R, T2D2.
constexpr std::string_view cell_families[] = {
    "cpeg", "cpe", "cps", "cax", "dcax", "dc2d", "ac2d", "m3d", "sfm3d", "r3d", "stri", "ds", "s"};
constexpr std::string_view line_families[] = {"t2d", "t3d", "r2d", "dc1d"};
constexpr std::string_view solid_families[] = {"c3d", "dc3d", "ac3d", "sc", "coh3d", "cin3d"};
constexpr std::string_view other_families[] = {"spring", "dashpot", "mass", "rotaryi",
                                               "conn",   "cinp",    "cinax"};

std::string_view unquoted(std::string_view text) {
  const bool quoted = text.size() >= 2 && text.starts_with('"') && text.ends_with('"');
  return quoted ? text.substr(1, text.size() - 2) : text;
}

} // namespace

std::string_view Keyword::operator[](std::string_view parameter) const {
  const auto found = parameters.find(parameter);
  return found == parameters.end() ? std::string_view() : found->second;
}

std::vector<std::string_view> fields_of(std::string_view line, const FileMesh &mesh) {
  std::vector<std::string_view> fields;
  bool quoted = false;
  std::size_t start = 0;
  for (std::size_t at = 0; at <= line.size(); ++at) {
    if (at == line.size() || (line[at] == ',' && !quoted)) {
      fields.push_back(unquoted(input::trim(line.substr(start, at - start))));
      start = at + 1;
    } else if (line[at] == '"') {
      quoted = !quoted;
    }
    if (fields.size() > max_fields)
      mesh.refuse(fmt::format("the line passes the limit of {} values. Break it up.", max_fields));
  }
  while (!fields.empty() && fields.back().empty())
    fields.pop_back();
  return fields;
}

Keyword parse_keyword(std::string_view line, const FileMesh &mesh) {
  const std::vector<std::string_view> fields = fields_of(line.substr(1), mesh);
  Keyword keyword{fields.empty() ? "" : input::fold(fields[0]), {}};
  for (std::size_t i = 1; i < fields.size(); ++i) {
    const std::size_t equals = fields[i].find('=');
    keyword.parameters[input::fold(fields[i].substr(0, equals))] =
        equals == line.npos ? "" : unquoted(input::trim(fields[i].substr(equals + 1)));
  }
  return keyword;
}

ElementType element_type(std::string_view name, const FileMesh &mesh) {
  const std::string type = input::fold(name);
  const auto is_family = [&](std::string_view family) { return type.starts_with(family); };
  const auto digit_at = [&](std::size_t at) { return at < type.size() ? type[at] - '0' : 0; };
  if (std::any_of(std::begin(solid_families), std::end(solid_families), is_family))
    mesh.refuse_solid(name);
  if (std::any_of(std::begin(other_families), std::end(other_families), is_family))
    return {};
  for (const std::string_view family : cell_families)
    for (const int nodes : {3, 4, 6, 8, 9})
      if (is_family(family) && digit_at(family.size()) == nodes)
        return {nodes == 3 || nodes == 6 ? 3U : 4U, static_cast<unsigned>(nodes)};
  for (const int nodes : {2, 3}) {
    const bool is_beam = is_family("b") && (digit_at(2) == 2 ? 3 : 2) == nodes;
    const auto is_line = [&](std::string_view family) {
      return is_family(family) && digit_at(family.size()) == nodes;
    };
    if (is_beam || std::any_of(std::begin(line_families), std::end(line_families), is_line))
      return {2, static_cast<unsigned>(nodes)};
  }
  mesh.refuse(fmt::format("elements of type \"{}\" cannot be read. Give plane elements, such as "
                          "CPE3, CPE4, CPE6 or CPE8.",
                          input::excerpt(name)));
}

} // namespace argil::mesh::abaqus
