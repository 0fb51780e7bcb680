#pragma once

#include "geometry/point.h"

#include <memory>
#include <optional>
#include <vector>

namespace argil::model {

/// Delaunay's triangles between scattered points. It takes n log n to build and log² n to search,
/// also where the points lie along a few lines, so that the triangles are long and thin.
class Triangulation {
public:
  using Point = geometry::Point;
  /// The numbers of its points, counter-clockwise.
  using Triangle = std::array<unsigned, 3>;

  /// A place as a weighted mean of three of the points.
  struct Blend {
    Point place;
    Triangle corners;
    std::array<double, 3> weights;
  };

  /// The points must be distinct. Flat triangles that only bridge a bay in their outline are left
  /// out, unless they are wanted `as_in_earlier_releases`, for a run that such a release began.
  explicit Triangulation(std::vector<Point> points, bool as_in_earlier_releases = false);

  const std::vector<Point> &points() const { return points_; }
  /// None if the points lie in one line.
  const std::vector<Triangle> &triangles() const { return triangles_; }

  /// The place itself if a triangle holds it, or else the nearest place on their outline.
  /// There must be a triangle.
  Blend nearest(const Point &place) const;

private:
  struct Outline;

  void open_bays();
  void sort_into_strips();
  /// The lowest and the highest y of the triangle on a vertical that meets it.
  std::array<double, 2> cut(unsigned triangle, double x) const;
  std::optional<unsigned> triangle_at(const Point &place) const;

  std::vector<Point> points_;
  std::vector<Triangle> triangles_;
  /// The distinct x of the points, rising. A strip lies between each two.
  std::vector<double> borders_;
  /// A segment tree over the strips. Each node has the triangles that span it, from below.
  std::vector<std::vector<unsigned>> spanning_;
  std::shared_ptr<const Outline> outline_;
};

} // namespace argil::model
