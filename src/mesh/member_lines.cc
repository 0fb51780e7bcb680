#include "mesh/member_lines.h"

#include "geometry/outline.h"
#include "geometry/plane.h"
#include "mesh/coarse_mesh.h"

#include <set>

namespace argil::mesh {

using namespace plane;

namespace {

/// An edge that turns from a line by more than this is no part of it, however short.
constexpr double greatest_turn = 30 * degree;

/// The best chain of edges that ends at a vertex.
struct Chain {
  /// The area between it and the line.
  double departure;
  unsigned first;
  std::optional<unsigned> last_edge = {};
};

void fill_line(const CoarseMesh &mesh, const std::map<unsigned, Chain> &chains, unsigned vertex,
               MemberLine &line) {
  line.vertices = {vertex};
  while (const std::optional<unsigned> index = chains.at(vertex).last_edge) {
    const CoarseMesh::Edge &edge = mesh.edges[*index];
    const bool is_forward = edge.vertices[1] == vertex;
    vertex = edge.vertices[is_forward ? 0 : 1];
    line.vertices.insert(line.vertices.begin(), vertex);
    line.edges.insert(line.edges.begin(), *index);
    line.cells.insert(line.cells.begin(),
                      is_forward ? edge.cells : std::array{edge.cells[1], edge.cells[0]});
  }
  line.head = mesh.vertices[vertex];
  for (const unsigned one : line.vertices)
    line.distances.push_back(distance(mesh.vertices[one], line.head));
}

/// The cells around a vertex share its node unless a line parts them.
void part_cells(const CoarseMesh &mesh, const std::vector<unsigned> &edges_at_vertex,
                const std::set<unsigned> &parting_edges, MemberLines::Site &site) {
  std::vector<unsigned> cells;
  const auto place_of = [&](unsigned cell) -> unsigned {
    if (std::ranges::count(cells, cell) == 0)
      cells.push_back(cell);
    return std::ranges::find(cells, cell) - cells.begin();
  };
  std::vector<std::array<unsigned, 2>> joins;
  for (const unsigned index : edges_at_vertex) {
    const CoarseMesh::Edge &edge = mesh.edges[index];
    const std::array both = {place_of(edge.cells[0]),
                             place_of(edge.cells[edge.on_outline() ? 0 : 1])};
    if (!parting_edges.contains(index))
      joins.push_back(both);
  }
  const std::vector<unsigned> sectors = geometry::pieces(cells.size(), joins);
  std::map<unsigned, unsigned> copy_of_sector;
  for (std::size_t place = 0; place < cells.size(); ++place)
    if (sectors[place] != sectors[0]) {
      const auto [entry, is_new] = copy_of_sector.try_emplace(sectors[place], site.copies);
      site.copies += is_new ? 1 : 0;
      site.of_cell[cells[place]] = entry->second;
    }
}

void add_own_copies(const MemberLine &line, std::array<unsigned, 2> &copies, unsigned &count) {
  for (unsigned part = 0; part < (line.bends ? 2 : 1); ++part)
    if (copies[part] == 0)
      copies[part] = count++;
}

void join_lines(const std::vector<MemberLine> &lines, unsigned vertex, MemberLines::Site &site) {
  const auto ends_here = [&](const auto &entry) {
    const MemberLine &line = lines[entry.first];
    return line.vertices.front() == vertex || line.vertices.back() == vertex;
  };
  const auto bends = [&](const auto &entry) { return lines[entry.first].bends; };
  const bool is_joint =
      std::ranges::any_of(site.of_line, ends_here) && std::ranges::any_of(site.of_line, bends);
  std::array<unsigned, 2> joint = {0, 0};
  for (auto &entry : site.of_line) {
    const bool is_joined = is_joint && (ends_here(entry) || bends(entry));
    add_own_copies(lines[entry.first], is_joined ? joint : entry.second, site.copies);
    if (is_joined)
      entry.second = {joint[0], bends(entry) ? joint[1] : 0};
  }
}

} // namespace

double member_tolerance(const CoarseMesh &mesh) {
  return 8e-4 * extent(mesh.vertices);
}

bool trace(const CoarseMesh &mesh, const Point &head, const Point &tail, MemberLine &line,
           bool may_be_cut) {
  const double tolerance = std::min(member_tolerance(mesh), 0.4 * distance(head, tail));
  const auto offset = [&](unsigned vertex) {
    return distance_to_segment(mesh.vertices[vertex], head, tail);
  };
  const auto along = [&](unsigned vertex) {
    return dot(mesh.vertices[vertex] - head, tail - head);
  };

  // By where they begin: the edges near the line, each with its ends in the line's direction.
  std::multimap<double, std::array<unsigned, 3>> near;
  for (unsigned index = 0; index < mesh.edges.size(); ++index) {
    const auto [from, to] = std::ranges::minmax(mesh.edges[index].vertices, {}, along);
    const Point way = mesh.vertices[to] - mesh.vertices[from];
    if (std::max(offset(from), offset(to)) <= tolerance &&
        std::abs(cross(way, tail - head)) < std::tan(greatest_turn) * dot(way, tail - head))
      near.insert({along(from), {index, from, to}});
  }

  std::map<unsigned, Chain> chains;
  const auto gap = [&](unsigned vertex, const Point &end) {
    return distance(mesh.vertices[vertex], end);
  };
  const auto offer = [&](unsigned vertex, const Chain &chain) {
    if (Chain &known = chains.try_emplace(vertex, chain).first->second;
        chain.departure < known.departure)
      known = chain;
  };
  const double length = distance(head, tail);
  for (const auto &[start, edge] : near) {
    const auto [index, from, to] = edge;
    offer(from, {length * gap(from, head), from});
    const Chain before = chains.at(from);
    offer(to, {before.departure + gap(from, mesh.vertices[to]) * (offset(from) + offset(to)) / 2,
               before.first, index});
  }
  const auto best = std::ranges::min_element(chains, {}, [&](const auto &entry) {
    return entry.second.departure + length * gap(entry.first, tail);
  });
  if (best == chains.end() || !best->second.last_edge ||
      (!may_be_cut && std::max(gap(best->second.first, head), gap(best->first, tail)) > tolerance))
    return false;
  fill_line(mesh, chains, best->first, line);
  return true;
}

void set_member_lines(CoarseMesh &mesh, std::vector<MemberLine> lines) {
  MemberLines &all = mesh.members = {std::move(lines), 0.05 * extent(mesh.vertices), {}, {}};
  std::set<unsigned> parting_edges;
  for (unsigned index = 0; index < all.lines.size(); ++index) {
    const MemberLine &line = all.lines[index];
    for (const unsigned vertex : line.vertices)
      all.at_vertices[vertex].of_line[index] = {0, 0};
    for (const unsigned edge : line.edges) {
      MemberLines::Site &site = all.at_edges[edge];
      if (line.parts_soil && !mesh.edges[edge].on_outline()) {
        site.of_cell[mesh.edges[edge].cells[1]] = site.copies++;
        parting_edges.insert(edge);
      }
      add_own_copies(line, site.of_line[index], site.copies);
    }
  }

  std::map<unsigned, std::vector<unsigned>> edges_at;
  for (unsigned edge = 0; edge < mesh.edges.size(); ++edge)
    for (const unsigned vertex : mesh.edges[edge].vertices)
      if (all.at_vertices.contains(vertex))
        edges_at[vertex].push_back(edge);
  for (auto &[vertex, site] : all.at_vertices) {
    part_cells(mesh, edges_at[vertex], parting_edges, site);
    join_lines(all.lines, vertex, site);
  }
}

} // namespace argil::mesh
