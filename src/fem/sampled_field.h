#pragma once

#include "fem/elements.h"
#include "model/field.h"

#include <map>

namespace argil::fem {

/// Values at the integration points of one refinement of a mesh, for use on any other. Every rank
/// holds them all.
class SampledField : public model::Field {
public:
  enum class Between {
    /// The polynomial through a cell's points.
    polynomial,
    /// The same, kept within their least and greatest value.
    bounded
  };

  /// The coarse mesh must outlive it. Collective.
  SampledField(const mesh::CoarseMesh &coarse, const Elements &elements,
               std::span<const double> values, Between between);

  double at(unsigned cell, const Point &place) const override;
  double resolution(unsigned cell, const Point &place) const override;

private:
  struct Leaf {
    /// In the coordinates of its coarse cell: its first node, and its sides along ξ and η.
    Point origin;
    std::array<Point, 2> sides;
    double size;
    std::vector<double> values;
  };

  const Leaf &leaf_at(unsigned cell, const Point &local) const;

  const mesh::CoarseMesh &coarse_;
  std::vector<double> line_points_;
  Between between_;
  std::map<mesh::LocalMesh::Name, Leaf> leaves_;
};

} // namespace argil::fem
