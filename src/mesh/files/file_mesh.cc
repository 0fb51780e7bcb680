#include "mesh/files/file_mesh.h"

#include "input/text.h"
#include "input/text_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace argil::mesh {
namespace {

constexpr double max_coordinate = 1e12;
constexpr std::size_t max_name_bytes = 400;

void check_limit(const FileMesh &mesh, std::size_t count, std::size_t limit,
                 std::string_view what) {
  if (count > limit)
    mesh.refuse(fmt::format("the mesh passes the limit of {} {}. Give a coarser one: Argil "
                            "refines it where that is needed.",
                            limit, what));
}

bool is_binary_gmsh(std::string_view bytes) {
  if (input::trim(input::take_line(bytes)) != "$MeshFormat")
    return false;
  const std::string format = input::squeeze(input::take_line(bytes).substr(0, 100));
  const auto words = input::split(format, " ");
  return words.size() == 3 && words[1] == "1";
}

} // namespace

void FileMesh::add_node(const Node &node) {
  check_limit(*this, nodes.size() + 1, max_nodes, "nodes");
  check_position(node);
  nodes.push_back(node);
}

void FileMesh::add_element(unsigned id, unsigned corner_count,
                           const std::vector<unsigned> &node_ids, bool second_order) {
  check_limit(*this, elements.size() + 1, max_elements, "elements");
  Element &element = elements.emplace_back(Element{id, where.line, corner_count, {}, {}});
  std::copy_n(node_ids.begin(), corner_count, element.corners.begin());
  if (second_order && corner_count > 2)
    std::copy_n(node_ids.begin() + corner_count, corner_count, element.midsides.emplace().begin());
}

std::size_t FileMesh::add_group(std::string_view name) {
  check_limit(*this, groups.size() + 1, max_groups, "sets");
  groups.push_back({checked_name(name), where.line});
  return groups.size() - 1;
}

void FileMesh::count_members(std::size_t added) {
  members_ += added;
  check_limit(*this, members_, max_members, "members in all its sets");
}

void FileMesh::check_position(const Node &node) const {
  for (const double coordinate : node.position)
    if (!(std::abs(coordinate) <= max_coordinate))
      refuse(fmt::format("node {} has the coordinate {}. Give finite coordinates below {:g}.",
                         node.id, coordinate, max_coordinate));
}

std::string FileMesh::checked_name(std::string_view name) const {
  if (name.size() > max_name_bytes)
    refuse(fmt::format("the name \"{}\" is longer than the limit of {} bytes. Shorten it.",
                       input::excerpt(name), max_name_bytes));
  return input::squeeze(name);
}

void FileMesh::refuse(std::string_view message) const {
  throw input::InputError(where, message);
}

void FileMesh::refuse_solid(std::string_view element_type) const {
  refuse(fmt::format("this is a 3D mesh: it has elements of type {}. Give a plane section of "
                     "triangles or quadrilaterals.",
                     input::excerpt(element_type)));
}

FileMesh parse_mesh_file(std::string_view bytes, const std::string &file) {
  if (is_binary_gmsh(bytes))
    return parse_gmsh(bytes, file);
  constexpr std::string_view remedy =
      "Export the mesh as Gmsh .msh (2.2 or 4.1) or Abaqus .inp. A Gmsh script is never run: "
      "mesh it first, with \"gmsh -2\".";
  std::string text;
  try {
    text = input::decode_text(bytes);
  } catch (const input::ValueError &fault) {
    throw input::InputError({file}, fmt::format("{} {}", fault.what(), remedy));
  }
  if (input::trim(text).starts_with('$'))
    return parse_gmsh(text, file);
  if (input::trim(text).starts_with('*'))
    return parse_abaqus(text, file);
  throw input::InputError(
      {file, 1}, fmt::format("this is not a mesh file: it starts with neither $MeshFormat nor an "
                             "Abaqus keyword. {}",
                             remedy));
}

} // namespace argil::mesh
