#pragma once

#include "mesh/files/file_mesh.h"

namespace argil::mesh {

struct Zoning {
  std::vector<Zone> zones;
  /// For each cell, the index of its zone.
  std::vector<unsigned> zone_of;
};

/// Gives each cell one zone, although it may be in several of the file's groups.
/// `cell_of` gives each element's cell, or `no_cell` for a line.
Zoning choose_zones(const FileMesh &source, const std::vector<unsigned> &cell_of,
                    std::size_t cell_count, const std::vector<Zone> &users_zones);

} // namespace argil::mesh
