#include "geometry/shape.h"

#include "input/error.h"

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

#include <algorithm>
#include <limits>

namespace argil::geometry {
namespace {

GEOSContextHandle_t geos() {
  thread_local const std::unique_ptr<GEOSContextHandle_HS, void (*)(GEOSContextHandle_t)> context(
      GEOS_init_r(), GEOS_finish_r);
  return context.get();
}

GEOSCoordSequence *sequence_of(const std::vector<Point> &points) {
  return GEOSCoordSeq_copyFromBuffer_r(geos(), points.front().data(), points.size(), 0, 0);
}

std::vector<Point> points_of(const GEOSGeometry *line) {
  std::vector<Point> points(std::max(GEOSGeomGetNumPoints_r(geos(), line), 0));
  if (!points.empty())
    GEOSCoordSeq_copyToBuffer_r(geos(), GEOSGeom_getCoordSeq_r(geos(), line), points.front().data(),
                                0, 0);
  return points;
}

} // namespace

Shape::Shape(GEOSGeom_t *made)
    : geometry_(made, [](GEOSGeometry *geometry) { GEOSGeom_destroy_r(geos(), geometry); }) {
  if (!made)
    throw input::ValueError("the lines of the section cannot be cut into regions. Look for lines "
                            "that double back on themselves.");
}

Shape Shape::point(const Point &place) {
  return Shape(GEOSGeom_createPointFromXY_r(geos(), place[0], place[1]));
}

Shape Shape::line(const std::vector<Point> &points) {
  return Shape(GEOSGeom_createLineString_r(geos(), sequence_of(points)));
}

Shape Shape::polygon(const Ring &ring) {
  Ring closed = ring;
  closed.push_back(ring.front());
  const Shape given(GEOSGeom_createPolygon_r(
      geos(), GEOSGeom_createLinearRing_r(geos(), sequence_of(closed)), nullptr, 0));
  return GEOSisValid_r(geos(), given.get()) == 1
             ? given
             : united(Shape(GEOSMakeValid_r(geos(), given.get())).polygons());
}

Shape Shape::united(const std::vector<Shape> &parts) {
  std::vector<GEOSGeometry *> copies(parts.size());
  std::ranges::transform(parts, copies.begin(),
                         [](const Shape &part) { return GEOSGeom_clone_r(geos(), part.get()); });
  const Shape all(GEOSGeom_createCollection_r(
      geos(), parts.empty() ? GEOS_MULTIPOLYGON : GEOS_GEOMETRYCOLLECTION, copies.data(),
      copies.size()));
  return parts.empty() ? all : Shape(GEOSUnaryUnion_r(geos(), all.get()));
}

Shape Shape::operator-(const Shape &other) const {
  return Shape(GEOSDifference_r(geos(), get(), other.get()));
}

Shape Shape::operator&(const Shape &other) const {
  return Shape(GEOSIntersection_r(geos(), get(), other.get()));
}

Shape Shape::operator^(const Shape &other) const {
  return Shape(GEOSSymDifference_r(geos(), get(), other.get()));
}

Shape Shape::border() const {
  return Shape(GEOSBoundary_r(geos(), get()));
}

Shape Shape::widened(double distance) const {
  return Shape(GEOSBuffer_r(geos(), get(), distance, 2));
}

Shape Shape::snapped_to(const Shape &other, double tolerance) const {
  return Shape(GEOSSnap_r(geos(), get(), other.get(), tolerance));
}

bool Shape::covers(const Shape &other) const {
  return GEOSCovers_r(geos(), get(), other.get()) == 1;
}

bool Shape::is_empty() const {
  return GEOSisEmpty_r(geos(), get()) == 1;
}

double Shape::area() const {
  double value = 0;
  GEOSArea_r(geos(), get(), &value);
  return value;
}

double Shape::length() const {
  double value = 0;
  GEOSLength_r(geos(), get(), &value);
  return value;
}

double Shape::distance_to(const Shape &other) const {
  double value = std::numeric_limits<double>::infinity();
  if (!is_empty() && !other.is_empty())
    GEOSDistance_r(geos(), get(), other.get(), &value);
  return value;
}

Point Shape::inner_point() const {
  const Shape found(GEOSPointOnSurface_r(geos(), get()));
  Point place = {0, 0};
  GEOSGeomGetX_r(geos(), found.get(), place.data());
  GEOSGeomGetY_r(geos(), found.get(), &place[1]);
  return place;
}

std::vector<Shape> Shape::parts(int dimension) const {
  std::vector<Shape> found;
  if (GEOSGeomTypeId_r(geos(), get()) < GEOS_MULTIPOINT) {
    if (!is_empty() && GEOSGeom_getDimensions_r(geos(), get()) == dimension)
      found.push_back(*this);
    return found;
  }
  for (int index = 0; index < GEOSGetNumGeometries_r(geos(), get()); ++index)
    std::ranges::move(
        Shape(GEOSGeom_clone_r(geos(), GEOSGetGeometryN_r(geos(), get(), index))).parts(dimension),
        std::back_inserter(found));
  return found;
}

std::vector<Shape> Shape::faces() const {
  const GEOSGeometry *const lines = get();
  return Shape(GEOSPolygonize_r(geos(), &lines, 1)).polygons();
}

std::vector<Shape> Shape::polygons() const {
  return parts(2);
}

std::vector<std::vector<Point>> Shape::chains() const {
  std::vector<std::vector<Point>> found;
  for (const Shape &chain : Shape(GEOSLineMerge_r(geos(), get())).parts(1))
    found.push_back(chain.points());
  return found;
}

std::vector<Point> Shape::points() const {
  return points_of(get());
}

std::vector<Shape::Ring> Shape::rings() const {
  std::vector<Ring> found;
  for (int hole = -1; hole < GEOSGetNumInteriorRings_r(geos(), get()); ++hole) {
    const GEOSGeometry *ring = hole < 0 ? GEOSGetExteriorRing_r(geos(), get())
                                        : GEOSGetInteriorRingN_r(geos(), get(), hole);
    char turns_left = 0;
    GEOSCoordSeq_isCCW_r(geos(), GEOSGeom_getCoordSeq_r(geos(), ring), &turns_left);
    found.push_back(points_of(ring));
    found.back().pop_back();
    if ((turns_left != 0) != (hole < 0))
      std::ranges::reverse(found.back());
  }
  return found;
}

} // namespace argil::geometry
