#pragma once

#include "fem/basis.h"
#include "fem/member_nodes.h"

#include <functional>

namespace argil::fem {

using mesh::Point;

/// In one cell, which has as many nodes.
constexpr unsigned max_points = (max_degree + 1) * (max_degree + 1);

/// The shape functions and the map of one cell at one place in it.
struct Sample {
  /// In the user's coordinates.
  Point position;
  /// ∂x/∂ξ and ∂x/∂η.
  std::array<Point, 2> tangents;
  /// For the cell's listed nodes.
  std::array<double, max_points> values;

  double determinant() const {
    return tangents[0][0] * tangents[1][1] - tangents[0][1] * tangents[1][0];
  }
};

/// Continuous elements Qk on one rank's cells, with the geometry of their (k + 1)² Gauss points.
/// Points are numbered cell by cell, and within a cell like its nodes.
class Elements {
public:
  /// ∂ξ/∂x, ∂ξ/∂y, ∂η/∂x, ∂η/∂y.
  using InverseJacobian = std::array<double, 4>;

  Elements(const mesh::Forest &forest, unsigned degree, PressureJumps jumps = {});

  const mesh::LocalMesh &mesh() const { return mesh_; }
  const Nodes &nodes() const { return nodes_; }
  MPI_Comm communicator() const { return nodes_.communicator(); }
  const GaussRule &rule() const { return rule_; }
  const mesh::MemberLines &member_lines() const { return members_; }

  const PressureJumps &pressure_jumps() const { return jumps_; }
  /// Whether a corner node is followed by copies, for the pore pressure on each of its sides.
  bool is_parted(unsigned node) const { return parted_[node]; }
  /// The nodes that carry a cell's pore pressure: its `corner_nodes`, or their copies.
  const std::array<unsigned, 4> &pressure_nodes(std::size_t cell) const {
    return pressure_nodes_[cell];
  }
  /// Chooses among those copies, since stages change where the pressure jumps. `side_of` numbers
  /// the side on which a coarse cell lies, at a node's place. Until then all cells take side 0.
  void choose_sides(const std::function<unsigned(unsigned, const Point &)> &side_of);

  std::size_t cells() const { return mesh_.cells.size(); }
  unsigned points_per_cell() const { return mesh_.nodes_per_cell(); }
  std::size_t points() const { return weights_.size(); }
  unsigned coarse_cell_of(std::size_t point) const {
    return mesh_.cells[point / points_per_cell()].coarse_cell;
  }
  /// Counter-clockwise, in the user's coordinates.
  std::array<Point, 4> corners(std::size_t cell) const;
  /// The longer of the two sides that meet at the cell's first node.
  double size(std::size_t cell) const;

  /// The area that each point stands for.
  std::span<const double> weights() const { return weights_; }
  /// In the user's coordinates.
  std::span<const Point> positions() const { return positions_; }
  std::span<const InverseJacobian> inverse_jacobians() const { return inverse_jacobians_; }
  /// Those of the parallelogram that a point stands for.
  std::array<Point, 2> sides(std::size_t point) const;

  /// Column-major, with a column for each own node: its shape function at the points.
  std::span<const double> reference_values() const { return reference_values_; }

  Sample sample(std::size_t cell, double xi, double eta) const;
  /// At the share `along` of a face.
  Sample sample_face(std::size_t cell, unsigned face, double along) const;

  /// The values of one component at the cell's own nodes.
  void gather(std::size_t cell, std::span<const double> vector, unsigned components,
              unsigned component, double *own_values) const;
  /// The transpose of `gather`: adds to the vector.
  void scatter(std::size_t cell, const double *own_values, unsigned components, unsigned component,
               std::span<double> vector) const;
  /// Turns a column-major matrix with a column for each own node into one for the listed nodes.
  void to_listed_nodes(std::size_t cell, unsigned rows, double *matrix) const;

private:
  const std::vector<mesh::LocalMesh::Weight> &interpolation(std::size_t cell) const {
    return mesh_.interpolations[mesh_.cells[cell].interpolation];
  }

  mesh::LocalMesh mesh_;
  Nodes nodes_;
  GaussRule rule_;
  mesh::MemberLines members_;
  PressureJumps jumps_;
  std::vector<bool> parted_;
  std::vector<std::array<unsigned, 4>> pressure_nodes_;
  std::vector<double> reference_values_;
  std::vector<double> weights_;
  std::vector<Point> positions_;
  std::vector<InverseJacobian> inverse_jacobians_;
};

} // namespace argil::fem
