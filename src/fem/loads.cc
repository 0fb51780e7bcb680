#include "fem/loads.h"

#include <algorithm>
#include <cmath>

namespace argil::fem {
namespace {

/// A jump in a body force is placed to within 1/32 of the cell, and then by Gauss points.
constexpr unsigned max_halvings = 5;

void add_at(const Elements &elements, std::size_t cell, const Sample &sample, const Point &force,
            unsigned components, std::span<double> forces) {
  const auto nodes = elements.mesh().nodes_of(cell);
  for (unsigned node = 0; node < nodes.size(); ++node)
    for (unsigned axis = 0; axis < 2; ++axis)
      forces[nodes[node] * components + axis] += sample.values[node] * force[axis];
}

struct BodyForce {
  const Elements &elements;
  std::size_t cell;
  const std::function<Point(const Point &)> &force;
  unsigned components;
  std::span<double> forces;

  bool jumps_within(double xi, double eta, double size) const {
    // Just inside the corners, so that a jump along an edge does not count.
    constexpr double inset = 1e-6;
    const Point middle = force(elements.sample(cell, xi + size / 2, eta + size / 2).position);
    for (const double across : {inset, 1 - inset})
      for (const double up : {inset, 1 - inset})
        if (force(elements.sample(cell, xi + across * size, eta + up * size).position) != middle)
          return true;
    return false;
  }

  void add_square(double xi, double eta, unsigned halvings) const {
    const double size = std::ldexp(1.0, -static_cast<int>(halvings));
    if (halvings < max_halvings && jumps_within(xi, eta, size)) {
      for (const double across : {0.0, size / 2})
        for (const double up : {0.0, size / 2})
          add_square(xi + across, eta + up, halvings + 1);
      return;
    }
    static const GaussRule small_rule(2);
    const GaussRule &rule = halvings < 3 ? elements.rule() : small_rule;
    for (std::size_t j = 0; j < rule.points.size(); ++j)
      for (std::size_t i = 0; i < rule.points.size(); ++i) {
        const Sample sample =
            elements.sample(cell, xi + size * rule.points[i], eta + size * rule.points[j]);
        const double area = sample.determinant() * size * size * rule.weights[i] * rule.weights[j];
        const Point value = force(sample.position);
        add_at(elements, cell, sample, {area * value[0], area * value[1]}, components, forces);
      }
  }

  /// The usual case, from the cached points.
  void add_uniform() const {
    const unsigned count = elements.points_per_cell();
    const auto weights = elements.weights().subspan(cell * count, count);
    const Point value = force(elements.positions()[cell * count + count / 2]);
    for (unsigned axis = 0; axis < 2; ++axis) {
      decltype(Sample::values) own{};
      for (unsigned node = 0; node < count; ++node)
        for (unsigned point = 0; point < count; ++point)
          own[node] +=
              value[axis] * weights[point] * elements.reference_values()[node * count + point];
      elements.scatter(cell, own.data(), components, axis, forces);
    }
  }
};

} // namespace

std::vector<Face> faces_on(const Elements &elements, const mesh::CoarseMesh &coarse,
                           std::span<const unsigned> edges) {
  std::vector<bool> wanted(coarse.edges.size(), false);
  for (const unsigned edge : edges)
    wanted[edge] = true;
  std::vector<Face> faces;
  for (std::size_t cell = 0; cell < elements.cells(); ++cell)
    for (unsigned number = 0; number < 4; ++number) {
      const unsigned edge = elements.mesh().cells[cell].coarse_edges[number];
      if (edge != mesh::LocalMesh::no_edge && wanted[edge])
        faces.push_back({cell, number, edge});
    }
  return faces;
}

std::vector<unsigned> nodes_on(const Elements &elements, const Face &face) {
  // No node lies at this irrational place, so no shape function of the face vanishes there.
  const Sample sample = elements.sample_face(face.cell, face.number, 1 / std::sqrt(7.0));
  const auto listed = elements.mesh().nodes_of(face.cell);
  std::vector<unsigned> nodes;
  for (unsigned node = 0; node < listed.size(); ++node)
    if (std::abs(sample.values[node]) > 1e-10)
      nodes.push_back(listed[node]);
  return nodes;
}

void add_pressure(const Elements &elements, const Face &face,
                  const std::function<double(const Point &)> &pressure, unsigned components,
                  std::span<double> forces, double from_x, double to_x) {
  const double first_x = elements.sample_face(face.cell, face.number, 0).position[0];
  const double last_x = elements.sample_face(face.cell, face.number, 1).position[0];
  if (std::max(first_x, last_x) < from_x || std::min(first_x, last_x) > to_x)
    return;
  double begin = 0;
  double end = 1;
  if (first_x != last_x) {
    const auto share = [&](double x) {
      return std::clamp((x - first_x) / (last_x - first_x), 0.0, 1.0);
    };
    begin = std::min(share(from_x), share(to_x));
    end = std::max(share(from_x), share(to_x));
  }

  // Turning the tangent to the left leads into the cell on faces 1 and 2.
  const double inward = face.number == 1 || face.number == 2 ? 1 : -1;
  const GaussRule &rule = elements.rule();
  for (std::size_t i = 0; i < rule.points.size(); ++i) {
    const Sample sample =
        elements.sample_face(face.cell, face.number, begin + (end - begin) * rule.points[i]);
    const Point &tangent = sample.tangents[face.number < 2 ? 1 : 0];
    const double push = inward * pressure(sample.position) * (end - begin) * rule.weights[i];
    add_at(elements, face.cell, sample, {-push * tangent[1], push * tangent[0]}, components,
           forces);
  }
}

void add_body_force(const Elements &elements, std::size_t cell,
                    const std::function<Point(const Point &)> &force, unsigned components,
                    std::span<double> forces) {
  const BodyForce integral{elements, cell, force, components, forces};
  if (integral.jumps_within(0, 0, 1))
    integral.add_square(0, 0, 0);
  else
    integral.add_uniform();
}

} // namespace argil::fem
