#pragma once

#include "mesh/coarse_mesh.h"

#include <cstdint>
#include <span>

namespace argil::mesh {

/// One rank's part of the refined mesh, with the nodes of continuous elements of one degree.
/// A cell's nodes run along ξ first and then along η. Its faces are ξ = 0, ξ = 1, η = 0, η = 1.
struct LocalMesh {
  static constexpr unsigned no_edge = -1U;

  /// The value at the cell's own node `own` gains `weight` times that at its listed node `listed`.
  struct Weight {
    unsigned own;
    unsigned listed;
    double weight;

    auto operator<=>(const Weight &) const = default;
  };

  using Name = std::array<unsigned, 4>;

  struct Cell {
    unsigned coarse_cell;
    /// The cell is square (i, j) of the 2^level × 2^level squares of its coarse cell. With
    /// `coarse_cell`, this names it on any number of ranks.
    unsigned level;
    std::array<std::uint32_t, 2> square;
    /// For each face, the coarse edge on which it lies, or `no_edge`.
    std::array<unsigned, 4> coarse_edges;
    /// The index into `interpolations`. Zero if no node hangs.
    unsigned interpolation;
    /// The nodes of a bilinear field, which no member parts, for the corners in the order of the
    /// own nodes. A corner that hangs has the far end of the coarser neighbour's face, and its
    /// `partner` the near end. Any other is its own partner.
    std::array<unsigned, 4> corner_nodes = {};
    std::array<std::uint8_t, 4> corner_partners = {0, 1, 2, 3};

    Name name() const { return {coarse_cell, level, square[0], square[1]}; }
  };

  /// A cell's face on a MemberLine.
  struct MemberFace {
    std::size_t cell;
    unsigned face;
    unsigned line;
    /// The place of its coarse edge in the line, and 0 if the cell lies on the left or else 1.
    unsigned piece;
    unsigned side;
    /// The places in the cell's list of the nodes whose shape functions do not vanish here.
    std::vector<unsigned> listed;
    /// The member's nodes beside those: for its translation, and for any rotation.
    std::vector<unsigned> own_nodes = {};
    std::vector<unsigned> rotation_nodes = {};
  };

  unsigned degree = 0;
  /// Where the nodes lie along ξ and η, from 0 to 1.
  std::vector<double> node_coordinates;
  std::vector<Cell> cells;

  /// The nodes of each cell. In place of hanging nodes it lists those of the coarser neighbour
  /// that they follow, which are just as many. So no other code needs constraints.
  std::vector<unsigned> cell_nodes;
  /// For each arrangement of hanging nodes, the rows of the own nodes that are not listed.
  std::vector<std::vector<Weight>> interpolations;

  /// The places of each cell's own nodes, measured from `origin` to keep map coordinates exact.
  std::vector<Point> cell_points;
  Point origin = {0, 0};

  /// Nodes below this count are owned, in their global order.
  unsigned owned_nodes = 0;
  /// The global numbers of the other nodes, which follow the owned ones.
  std::vector<std::int64_t> ghost_nodes;

  /// In the order of the cells. These and the members' nodes come from fem::with_member_nodes.
  std::vector<MemberFace> member_faces;
  /// For a node of the soil, those of the members at its place: of translation and of rotation.
  std::multimap<unsigned, unsigned> member_nodes;
  std::multimap<unsigned, unsigned> rotation_nodes;
  /// For a face that a member covers, its place in `member_faces`.
  std::map<std::pair<std::size_t, unsigned>, std::size_t> covered_faces;

  unsigned nodes_per_cell() const { return (degree + 1) * (degree + 1); }
  std::span<const unsigned> nodes_of(std::size_t cell) const {
    return std::span(cell_nodes).subspan(cell * nodes_per_cell(), nodes_per_cell());
  }
  std::span<const Point> points_of(std::size_t cell) const {
    return std::span(cell_points).subspan(cell * nodes_per_cell(), nodes_per_cell());
  }
};

} // namespace argil::mesh
