#pragma once

#include "geometry/point.h"

#include <memory>
#include <vector>

struct GEOSGeom_t;

namespace argil::geometry {

/// Points, lines or areas of the plane, held by GEOS. An operation that GEOS cannot carry out
/// throws input::ValueError.
class Shape {
public:
  /// Without its first point repeated.
  using Ring = std::vector<Point>;

  static Shape point(const Point &place);
  /// Of two points or more.
  static Shape line(const std::vector<Point> &points);
  /// Of three points or more. A ring that crosses itself encloses what lies within it an odd number
  /// of times.
  static Shape polygon(const Ring &ring);
  /// Lines are cut where they meet, and areas are merged.
  static Shape united(const std::vector<Shape> &parts);

  Shape operator-(const Shape &other) const;
  Shape operator&(const Shape &other) const;
  /// What lies in just one of the two.
  Shape operator^(const Shape &other) const;
  Shape border() const;
  Shape widened(double distance) const;
  /// With the other's vertices put in place of its own, or into its edges, within the tolerance.
  Shape snapped_to(const Shape &other, double tolerance) const;

  bool covers(const Shape &other) const;
  bool is_empty() const;
  double area() const;
  double length() const;
  double distance_to(const Shape &other) const;
  Point inner_point() const;

  /// The areas that its lines enclose. They must have been cut where they meet.
  std::vector<Shape> faces() const;
  /// Its polygons, without any lines or points.
  std::vector<Shape> polygons() const;
  /// Its lines, joined where just two meet.
  std::vector<std::vector<Point>> chains() const;
  /// Of a line.
  std::vector<Point> points() const;
  /// Of a polygon: its outline, and then its holes. It lies to the left of each.
  std::vector<Ring> rings() const;

private:
  /// Takes it over.
  explicit Shape(GEOSGeom_t *made);
  std::vector<Shape> parts(int dimension) const;
  const GEOSGeom_t *get() const { return geometry_.get(); }

  std::shared_ptr<GEOSGeom_t> geometry_;
};

} // namespace argil::geometry
