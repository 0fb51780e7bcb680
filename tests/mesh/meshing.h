#pragma once

#include "geometry/plane.h"
#include "input/parameter_file.h"
#include "mesh/geometry.h"
#include "support/refusal.h"

#include <fmt/format.h>

namespace argil::mesh::test {

using argil::test::says;

/// From the body of a subsection Geometry, whose first line is line 2 of case.prm.
inline CoarseMesh mesh_of(std::string_view body, const MeshRequest &request = {}) {
  input::Section root =
      input::parse_parameters(fmt::format("subsection Geometry\n{}\nend\n", body), "case.prm");
  root.refuse_unknown_keys();
  CoarseMesh mesh = read_geometry(root)->make_mesh(request);
  for (std::string &warning : root.warnings())
    mesh.warnings.push_back(std::move(warning));
  return mesh;
}

inline std::string refusal(std::string_view body, const MeshRequest &request = {}) {
  return argil::test::message_of<input::InputError>([&] { mesh_of(body, request); });
}

/// Regions r0, r1 and so on, whose polygons stand in lines 4, 7 and so on.
inline std::string regions(const std::vector<std::string> &polygons) {
  std::string body = "set Type = regions\n";
  for (std::size_t i = 0; i < polygons.size(); ++i)
    body += fmt::format("subsection Region r{}\nset Polygon = {}\nend\n", i, polygons[i]);
  return body;
}

inline double length_of(const CoarseMesh &mesh, const CoarseMesh::Edge &edge) {
  return plane::distance(mesh.vertices[edge.vertices[0]], mesh.vertices[edge.vertices[1]]);
}

/// Of a boundary; -1 if there is none of this name.
inline double length_of(const CoarseMesh &mesh, std::string_view name) {
  if (!mesh.boundary(name))
    return -1;
  double length = 0;
  for (const unsigned edge : mesh.boundary(name)->edges)
    length += length_of(mesh, mesh.edges[edge]);
  return length;
}

inline double area_of(const CoarseMesh &mesh, std::string_view zone) {
  double area = 0;
  for (const CoarseMesh::Cell &cell : mesh.cells)
    if (mesh.zones.at(cell.zone).name == zone)
      area += plane::signed_area(mesh.vertices, cell.vertices);
  return area;
}

inline double worst_corner_of(const CoarseMesh &mesh) {
  double worst = 1;
  for (const CoarseMesh::Cell &cell : mesh.cells)
    worst = std::min(worst, plane::worst_corner(mesh.vertices, cell.vertices));
  return worst;
}

/// Convex cells, and Euler's formula, which fails for a crack, a hanging node or a loose vertex.
inline void expect_sound(const CoarseMesh &mesh, std::size_t holes = 0) {
  EXPECT_GT(worst_corner_of(mesh), 0);
  EXPECT_EQ(mesh.vertices.size() + mesh.cells.size() + holes, mesh.edges.size() + 1);
}

inline void expect_sides(const CoarseMesh &mesh, double bottom, double left, double right,
                         double top) {
  EXPECT_NEAR(length_of(mesh, "bottom"), bottom, 1e-7);
  EXPECT_NEAR(length_of(mesh, "left"), left, 1e-7);
  EXPECT_NEAR(length_of(mesh, "right"), right, 1e-7);
  EXPECT_NEAR(length_of(mesh, "top"), top, 1e-7);
}

} // namespace argil::mesh::test
