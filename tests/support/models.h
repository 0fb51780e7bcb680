#pragma once

#include "input/parameter_file.h"
#include "mesh/forest.h"
#include "model/model.h"

namespace argil::tests {

inline model::Model model_from(std::string_view text) {
  input::Section root = input::parse_parameters(text);
  root.refuse_unknown_keys();
  return model::make_model(*mesh::read_geometry(root),
                           material::read_soils(root, material::Purpose::collapse),
                           model::read_actions(root), MPI_COMM_WORLD);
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
