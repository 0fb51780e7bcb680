#include "mesh/mesher.h"

#include "geometry/plane.h"
#include "mesh/edge_nodes.h"
#include "mesh/mixed_mesh.h"

#include <gmsh.h>

#include <map>

namespace argil::mesh {
using namespace geometry;
using namespace plane;
namespace {

/// Gmsh's numbers for its cell types and its methods.
constexpr int gmsh_triangle = 2;
constexpr int gmsh_quadrilateral = 3;
constexpr int mesh_adapt = 1;
constexpr int frontal_delaunay = 6;

/// A quadrilateral with a wider corner is better as two triangles.
constexpr double widest_corner = 155 * degree;

/// Coordinates from the origin, of unit size and rounded, in which units and offsets do not show.
class Frame {
public:
  explicit Frame(const std::vector<Point> &points)
      : origin_(bounding_box(points)[0]), scale_(extent(points)) {}

  double to_unit(double length) const {
    return std::ldexp(std::round(std::ldexp(length / scale_, 26)), -26);
  }
  Point to_unit(const Point &point) const {
    return {to_unit(point[0] - origin_[0]), to_unit(point[1] - origin_[1])};
  }
  Point to_user(const Point &point) const { return origin_ + scale_ * point; }

private:
  Point origin_;
  double scale_;
};

/// The nodes on all segments, and the chain of them around each region.
struct Skeleton {
  std::vector<Point> unit_points;
  std::vector<Point> user_points;
  std::vector<std::vector<unsigned>> loops;
};

Skeleton make_skeleton(const Layout &user, const Layout &unit, const SizeFunction &size) {
  Skeleton skeleton{unit.points, user.points, {}};
  const std::vector<Layout::Segment> segments = unit.segments();
  const std::vector<std::vector<double>> fractions = place_edge_nodes(unit, size);
  std::map<Link, std::vector<unsigned>> inner_nodes;
  for (std::size_t segment = 0; segment < segments.size(); ++segment) {
    const auto [a, b] = segments[segment].ends;
    std::vector<unsigned> &nodes = inner_nodes[{a, b}];
    for (std::size_t i = 1; i + 1 < fractions[segment].size(); ++i) {
      nodes.push_back(skeleton.unit_points.size());
      skeleton.unit_points.push_back(
          between(unit.points[a], unit.points[b], fractions[segment][i]));
      skeleton.user_points.push_back(
          between(user.points[a], user.points[b], fractions[segment][i]));
    }
    inner_nodes[{b, a}].assign(nodes.rbegin(), nodes.rend());
  }
  for (const std::vector<unsigned> &corners : unit.loops) {
    std::vector<unsigned> &loop = skeleton.loops.emplace_back();
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const std::vector<unsigned> &nodes =
          inner_nodes[{corners[i], corners[(i + 1) % corners.size()]}];
      loop.push_back(corners[i]);
      loop.insert(loop.end(), nodes.begin(), nodes.end());
    }
  }
  return skeleton;
}

void start_gmsh() {
  // It is never finalized, since some of its builds would take MPI down with them.
  static const bool started = [] {
    gmsh::initialize(0, nullptr, false);
    const std::pair<const char *, double> options[] = {
        {"General.Terminal", 0},
        {"General.Verbosity", 0},
        {"General.NumThreads", 1},
        // It would throw from within a parallel loop, which ends the program.
        {"General.AbortOnError", 0},
        {"Geometry.AutoCoherence", 0},
        {"Mesh.MeshSizeFromPoints", 0},
        {"Mesh.MeshSizeExtendFromBoundary", 0},
        {"Mesh.LcIntegrationPrecision", 1e-2},
        {"Mesh.RecombinationAlgorithm", 0},
        {"Mesh.RecombineOptimizeTopology", 0},
        {"Mesh.Smoothing", 3}};
    for (const auto &[name, value] : options)
      gmsh::option::setNumber(name, value);
    return true;
  }();
  static_cast<void>(started);
}

struct Method {
  int algorithm;
  bool recombine;
};

/// Cells for one region. The first nodes are those of its loop.
MixedMesh run_gmsh(const std::vector<Point> &loop, const std::function<double(const Point &)> &size,
                   const Method &method) {
  start_gmsh();
  gmsh::model::add("region");
  gmsh::option::setNumber("Mesh.Algorithm", method.algorithm);
  gmsh::option::setNumber("Mesh.RecombineAll", method.recombine ? 1 : 0);
  const int count = static_cast<int>(loop.size());
  for (int i = 0; i < count; ++i)
    gmsh::model::geo::addPoint(loop[i][0], loop[i][1], 0, 0, i + 1);
  std::vector<int> lines;
  for (int i = 0; i < count; ++i) {
    lines.push_back(gmsh::model::geo::addLine(i + 1, (i + 1) % count + 1));
    gmsh::model::geo::mesh::setTransfiniteCurve(lines.back(), 2);
  }
  gmsh::model::geo::addPlaneSurface({gmsh::model::geo::addCurveLoop(lines)});
  gmsh::model::geo::synchronize();
  // Later versions of Gmsh pass one more argument.
  gmsh::model::mesh::setSizeCallback([&](int, int, double x, double y, auto...) {
    return size({x, y});
  });
  gmsh::model::mesh::generate(2);

  MixedMesh mesh;
  std::map<std::size_t, unsigned> vertex_of;
  for (const int dimension : {0, 1, 2}) {
    std::vector<std::size_t> tags;
    std::vector<double> coordinates;
    std::vector<double> parameters;
    gmsh::model::mesh::getNodes(tags, coordinates, parameters, dimension, -1, false, false);
    for (std::size_t i = 0; i < tags.size(); ++i) {
      vertex_of[tags[i]] = mesh.vertices.size();
      mesh.vertices.push_back({coordinates[3 * i], coordinates[3 * i + 1]});
    }
  }
  for (const auto &[type, corners] : {std::pair(gmsh_triangle, 3U), {gmsh_quadrilateral, 4U}}) {
    std::vector<std::size_t> tags;
    std::vector<std::size_t> nodes;
    gmsh::model::mesh::getElementsByType(type, tags, nodes);
    for (std::size_t i = 0; i < tags.size(); ++i) {
      MixedMesh::Cell &cell = mesh.cells.emplace_back(MixedMesh::Cell{{}, corners, 0});
      for (unsigned corner = 0; corner < corners; ++corner)
        cell.vertices[corner] = vertex_of.at(nodes[i * corners + corner]);
    }
  }
  gmsh::model::mesh::removeSizeCallback();
  gmsh::model::remove();
  return mesh;
}

/// Whether all cells are convex and counter-clockwise, and together have the loop as their outline.
bool fills(const MixedMesh &mesh, const std::vector<Point> &loop) {
  if (mesh.vertices.size() < loop.size() ||
      !std::equal(loop.begin(), loop.end(), mesh.vertices.begin()))
    return false;
  std::map<std::uint64_t, int> balance;
  const auto add = [&](unsigned a, unsigned b) { balance[edge_key(a, b)] += a < b ? 1 : -1; };
  for (unsigned i = 0; i < loop.size(); ++i)
    add((i + 1) % loop.size(), i);
  for (const MixedMesh::Cell &cell : mesh.cells) {
    if (worst_corner(mesh.vertices, cell.corners()) < 1e-6)
      return false;
    for (unsigned i = 0; i < cell.corner_count; ++i)
      add(cell.vertices[i], cell.vertices[(i + 1) % cell.corner_count]);
  }
  return std::all_of(balance.begin(), balance.end(), [](auto edge) { return edge.second == 0; });
}

std::optional<MixedMesh> fill_loop(const std::vector<Point> &loop,
                                   const std::function<double(const Point &)> &size) {
  for (const Method method :
       {Method{frontal_delaunay, true}, {frontal_delaunay, false}, {mesh_adapt, false}}) {
    MixedMesh mesh = run_gmsh(loop, size, method);
    halve_wide_quadrilaterals(mesh, widest_corner);
    if (fills(mesh, loop))
      return mesh;
  }
  return std::nullopt;
}

} // namespace

CoarseMesh mesh_layout(const Layout &layout, const std::vector<Region> &regions,
                       SizeRequest request) {
  const Frame frame(layout.points);
  Layout unit = layout;
  unit.tolerance = frame.to_unit(layout.tolerance);
  for (Point &point : unit.points)
    point = frame.to_unit(point);
  for (Point &point : request.load_edges)
    point = frame.to_unit(point);
  for (double &cap : request.caps)
    cap = frame.to_unit(cap);
  const SizeField field(unit, request);
  // Splitting the cells afterwards halves them.
  const SizeFunction size = [&](const Point &at, unsigned region) { return 2 * field(at, region); };

  const Skeleton skeleton = make_skeleton(layout, unit, size);
  MixedMesh whole{skeleton.user_points, {}, {}};
  for (unsigned region = 0; region < regions.size(); ++region) {
    std::vector<unsigned> numbers = skeleton.loops[region];
    std::vector<Point> loop;
    loop.reserve(numbers.size());
    for (const unsigned node : numbers)
      loop.push_back(skeleton.unit_points[node]);
    const auto part = fill_loop(loop, [&](const Point &at) { return size(at, region); });
    if (!part)
      refuse(regions[region], "the polygon could not be meshed. Remove its narrowest spikes and "
                              "its shortest edges, or give a smaller Mesh size.");
    for (std::size_t node = loop.size(); node < part->vertices.size(); ++node) {
      numbers.push_back(whole.vertices.size());
      whole.vertices.push_back(frame.to_user(part->vertices[node]));
    }
    for (MixedMesh::Cell cell : part->cells) {
      for (unsigned &vertex : cell.vertices)
        vertex = numbers[vertex];
      cell.zone = region;
      whole.cells.push_back(cell);
    }
  }
  CoarseMesh mesh = to_coarse_mesh(split_cells(whole));
  smooth(mesh);
  for (const Region &region : regions)
    mesh.zones.push_back(region.zone);
  return mesh;
}

} // namespace argil::mesh
