#pragma once

#include "mesh/files/file_mesh.h"

#include <cstdint>

namespace argil::mesh {

/// Numbers as programs write them. A fault is reported at the mesh's present line.
double real_from(std::string_view word, const FileMesh &mesh);
std::int64_t integer_from(std::string_view word, const FileMesh &mesh);
/// The number of a node or an element, or a count.
unsigned id_from(std::string_view word, const FileMesh &mesh);

/// Takes words or binary numbers from a Gmsh file, and keeps the mesh's line up to date.
class Scanner {
public:
  Scanner(std::string_view bytes, FileMesh &mesh) : rest_(bytes), mesh_(mesh) {}

  bool at_end();
  std::string_view word();
  std::string_view rest_of_line();
  /// Goes on after the next such word.
  void skip_past(std::string_view word);

  /// Reads the number 1 that shows the byte order. A binary file has no lines to report.
  void start_binary(unsigned size_bytes);
  bool is_binary() const { return size_bytes_ != 0; }

  /// Gmsh's `int`, `size_t` and `double`: binary in a binary file.
  std::int64_t integer();
  unsigned size();
  double real();
  /// An `int` that cannot be negative.
  unsigned id();

private:
  void advance(std::size_t count);
  template <typename T>
  T binary();

  std::string_view rest_;
  FileMesh &mesh_;
  unsigned size_bytes_ = 0;
  bool swapped_ = false;
};

} // namespace argil::mesh
