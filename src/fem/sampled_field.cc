#include "fem/sampled_field.h"

#include "base/assert.h"
#include "base/parallel.h"
#include "geometry/plane.h"

namespace argil::fem {

using namespace plane;

namespace {

/// A leaf is sent as these numbers, followed by its values.
enum Entry { coarse_entry, level_entry, size_entry, first_corner, first_value = first_corner + 6 };

/// By the coarse cell's own coordinates, which the forest may have turned.
mesh::LocalMesh::Name name_at(unsigned cell, unsigned level, const Point &local) {
  const double squares = std::ldexp(1.0, static_cast<int>(level));
  const auto square = [&](unsigned axis) {
    return static_cast<unsigned>(std::clamp(local[axis] * squares, 0.0, squares - 1));
  };
  return {cell, level, square(0), square(1)};
}

} // namespace

SampledField::SampledField(const mesh::CoarseMesh &coarse, const Elements &elements,
                           std::span<const double> values, Between between)
    : coarse_(coarse), line_points_(elements.rule().points), between_(between) {
  ARGIL_ASSERT(values.size() == elements.points());
  const unsigned count = elements.points_per_cell();
  std::vector<double> own;
  for (std::size_t cell = 0; cell < elements.cells(); ++cell) {
    const mesh::LocalMesh::Cell &leaf = elements.mesh().cells[cell];
    own.insert(own.end(), {1.0 * leaf.coarse_cell, 1.0 * leaf.level, elements.size(cell)});
    const std::array<Point, 4> corners = elements.corners(cell);
    for (const unsigned corner : {0, 1, 3})
      std::ranges::copy(coarse.local_coordinates(leaf.coarse_cell, corners[corner]),
                        std::back_inserter(own));
    std::ranges::copy(values.subspan(cell * count, count), std::back_inserter(own));
  }

  const std::vector<double> all = parallel::gather(own, elements.communicator());
  for (std::size_t first = 0; first < all.size(); first += first_value + count) {
    const double *sent = &all[first];
    const auto corner = [&](unsigned number) {
      return Point{sent[first_corner + 2 * number], sent[first_corner + 2 * number + 1]};
    };
    leaves_.emplace(name_at(static_cast<unsigned>(sent[coarse_entry]),
                            static_cast<unsigned>(sent[level_entry]),
                            plane::between(corner(1), corner(2))),
                    Leaf{corner(0),
                         {corner(1) - corner(0), corner(2) - corner(0)},
                         sent[size_entry],
                         {sent + first_value, sent + first_value + count}});
  }
}

const SampledField::Leaf &SampledField::leaf_at(unsigned cell, const Point &local) const {
  for (unsigned level = 0;; ++level) {
    ARGIL_ASSERT(level < 32);
    if (const auto found = leaves_.find(name_at(cell, level, local)); found != leaves_.end())
      return found->second;
  }
}

double SampledField::at(unsigned cell, const Point &place) const {
  const Point local = coarse_.local_coordinates(cell, place);
  const Leaf &leaf = leaf_at(cell, local);
  const auto [least, greatest] = std::ranges::minmax(leaf.values);
  if (least == greatest)
    return least;
  const auto basis = [&](const Point &side) {
    return LineBasis(line_points_, plane::dot(local - leaf.origin, side) / plane::dot(side, side));
  };
  const LineBasis along = basis(leaf.sides[0]);
  const LineBasis across = basis(leaf.sides[1]);
  const std::size_t line = line_points_.size();
  double value = 0;
  for (std::size_t point = 0; point < leaf.values.size(); ++point)
    value += along.values[point % line] * across.values[point / line] * leaf.values[point];
  return between_ == Between::bounded ? std::clamp(value, least, greatest) : value;
}

double SampledField::resolution(unsigned cell, const Point &place) const {
  return leaf_at(cell, coarse_.local_coordinates(cell, place)).size;
}

} // namespace argil::fem
