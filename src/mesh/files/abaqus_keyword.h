#pragma once

#include "mesh/files/file_mesh.h"

namespace argil::mesh::abaqus {

using Fields = std::vector<std::string_view>;

/// "*Element, type=CPE4, elset=clay". Its name and its parameters' names are spelled out in lower
/// case, however they were abbreviated.
struct Keyword {
  std::string_view name;
  std::map<std::string_view, std::string_view> parameters;

  bool has(std::string_view parameter) const { return parameters.contains(parameter); }
  /// Empty if it is not given.
  std::string_view operator[](std::string_view parameter) const;
  std::string_view required(std::string_view parameter, const FileMesh &mesh) const;
  /// The choice that the value abbreviates. The first is the default.
  std::string_view choice(std::string_view parameter, const std::vector<std::string_view> &choices,
                          const FileMesh &mesh) const;
};

/// The pieces between commas, without quotes and without an empty last one.
Fields fields_of(std::string_view line, const FileMesh &mesh);

/// A number may be left blank.
double real_or_zero(std::string_view field, const FileMesh &mesh);

/// For a line that makes nodes or elements in a way that is not read.
[[noreturn]] void refuse_unlisted(const FileMesh &mesh);

/// Goes through the model data of an input file, and keeps the mesh's line up to date.
class Lines {
public:
  Lines(std::string_view text, FileMesh &mesh) : rest_(text), mesh_(mesh) {}

  /// The next one that bears on the mesh. Refuses a parameter that it does not know.
  std::optional<Keyword> next_keyword();

  bool has_data() { return has_line() && !next_line().starts_with('*'); }
  bool data_go_on() const { return next_line().ends_with(','); }
  Fields take_fields() { return fields_of(take_line(), mesh_); }

private:
  bool continues(const Keyword &keyword);
  bool has_line();
  std::string_view next_line() const;
  std::string_view take_line();

  std::string_view rest_;
  FileMesh &mesh_;
  unsigned lines_taken_ = 0;
};

} // namespace argil::mesh::abaqus
