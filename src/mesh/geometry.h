#pragma once

#include "geometry/drawing.h"
#include "input/section.h"
#include "mesh/coarse_mesh.h"

#include <memory>

namespace argil::mesh {

/// What the loads and the analysis ask of a generated mesh.
struct MeshRequest {
  /// The ground surface gets a vertex at each of these x, and the mesh is graded toward it.
  std::vector<double> load_edges = {};
  /// For `argil check`: a mesh file whose pieces touch but are not joined comes with a warning,
  /// so that the user can see it. It must not be solved.
  bool only_to_view = false;
  /// Polylines for the cells' edges to follow, where the kind of geometry allows it.
  std::vector<std::vector<Point>> inner_lines = {};
  /// Straight ones that they must follow. They are among `inner_lines` too.
  std::vector<std::array<Point, 2>> members = {};
  /// Set if a densely surveyed ground line may be smoothed. It still passes by these points.
  std::optional<std::vector<Point>> smooth_through = {};
};

/// A choice of the borders at which a model cuts the ground off.
struct Borders {
  bool left = false;
  bool right = false;
  bool base = false;

  bool any() const { return left || right || base; }
  Borders operator&(const Borders &other) const {
    return {left && other.left, right && other.right, base && other.base};
  }
};

/// The `Geometry` section, read and checked.
class Geometry {
public:
  virtual ~Geometry() = default;

  /// Runs on one rank, with no communication. Equal input gives an equal mesh.
  virtual CoarseMesh make_mesh(const MeshRequest &request) const = 0;

  /// Whether the user has counted out its cells, so that stages take them as they are.
  virtual bool has_given_cells() const { return false; }
  /// The height of `Type = slope`, for its stability number.
  virtual std::optional<double> slope_height() const { return std::nullopt; }
  /// The borders whose place Argil chose, and may move.
  virtual Borders chosen_borders() const { return {}; }
  /// With these of them twice as far away, and all else at the same coordinates. Throws InputError,
  /// which asks for the size, if one has been moved too often.
  virtual std::unique_ptr<Geometry> grown(const Borders & /*borders*/) const { return nullptr; }
  /// The lines of a drawing, in the file's units. Null for the others.
  virtual const geometry::Layers *layers() const { return nullptr; }
  /// What the user should know of how it was read.
  virtual std::vector<std::string> notes() const { return {}; }
};

std::unique_ptr<Geometry> read_geometry(input::Section &root);

/// For each zone, the index of its material among these names. Refuses a zone that has none.
std::vector<unsigned> assign_materials(const CoarseMesh &mesh,
                                       const std::vector<std::string> &materials);

} // namespace argil::mesh
