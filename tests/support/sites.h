#pragma once

#include "fem/site.h"
#include "input/parameter_file.h"
#include "mesh/forest.h"

namespace argil::tests {

inline fem::Site site_from(std::string_view text) {
  input::Section root = input::parse_parameters(text);
  root.refuse_unknown_keys();
  return fem::make_site(*mesh::read_geometry(root),
                        material::read_soils(root, material::Purpose::collapse),
                        fem::read_ground(root), MPI_COMM_WORLD);
}

/// Refines a scattered third of the cells twice, which gives every kind of hanging node.
inline void refine_unevenly(mesh::Forest &forest) {
  for (int round = 0; round < 2; ++round) {
    std::vector<bool> marked;
    for (const auto &cell : forest.local_mesh(1).cells)
      marked.push_back((cell.coarse_cell + cell.square[0] + 2 * cell.square[1]) % 3 == 0);
    forest.refine(marked);
  }
}

} // namespace argil::tests
