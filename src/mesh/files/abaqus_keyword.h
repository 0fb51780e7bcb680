#pragma once

#include "mesh/files/file_mesh.h"

namespace argil::mesh::abaqus {

/// "*Element, type=CPE4, elset=clay". Its name and its parameters' names are in lower case.
struct Keyword {
  std::string name;
  std::map<std::string, std::string, std::less<>> parameters;

  bool has(std::string_view parameter) const { return parameters.contains(parameter); }
  /// Empty if it is not given.
  std::string_view operator[](std::string_view parameter) const;
};

Keyword parse_keyword(std::string_view line, const FileMesh &mesh);

/// The pieces between commas, without quotes and without an empty last one.
std::vector<std::string_view> fields_of(std::string_view line, const FileMesh &mesh);

struct ElementType {
  /// Zero for what is no part of the section: a spring, a mass, an infinite element.
  unsigned corner_count = 0;
  unsigned node_count = 0;
};

/// Refuses solid and unknown types.
ElementType element_type(std::string_view name, const FileMesh &mesh);

} // namespace argil::mesh::abaqus
