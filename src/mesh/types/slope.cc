#include "geometry/plane.h"
#include "mesh/geometry_type.h"
#include "mesh/polygon_geometry.h"

#include <fmt/format.h>

namespace argil::mesh {
namespace {

using namespace geometry;
using input::Key;
using input::Quantity;

constexpr input::Scope scope{"Geometry", "Type = slope"};
/// No length may be more than this many times another.
constexpr double max_proportion = 2000;

const Key<double> height_key(scope, "Height", input::number(Quantity::length, input::positive),
                             input::required, "From the toe up to the crest.");
const Key<double> angle_key(scope, "Angle", input::number(Quantity::angle, input::above_to(0, 90)),
                            input::required,
                            "Of the face, from the horizontal. It descends to the right.");
const Key<double> depth_key(scope, "Foundation depth",
                            input::number(Quantity::length, input::non_negative), input::no_default,
                            "From the toe down to the fixed base. The default is the height.");
const Key<double> crest_key(scope, "Crest length", input::number(Quantity::length, input::positive),
                            input::no_default,
                            "Of the level ground behind the crest. The default is 1.5 times the "
                            "sum of the height and the foundation depth.");
const Key<double> toe_key(scope, "Toe length", input::number(Quantity::length, input::non_negative),
                          input::no_default,
                          "Of the level ground before the toe. The default is as for the crest.");

class Slope : public PolygonGeometry {
public:
  Slope(input::Section &section, Region region, NamedLine right, double height)
      : PolygonGeometry(section, {std::move(region)}, {std::move(right)}), height_(height) {}

  std::optional<double> slope_height() const override { return height_; }

private:
  double height_;
};

std::unique_ptr<Geometry> read_slope(input::Section &section) {
  const double height = section.get(height_key);
  const double angle = section.get(angle_key);
  const double depth = section.get_or(depth_key, height);
  const double crest = section.get_or(crest_key, 1.5 * (height + depth));
  double toe = section.get_or(toe_key, depth > 0 ? 1.5 * (height + depth) : 0);
  if (angle < 1.6)
    section.warn(angle_key, "this slope is nearly flat. The angle is in degrees: if you meant "
                            "radians, write \"rad\" after it.");
  if (depth == 0 && toe > 0) {
    section.warn(toe_key, "with no foundation depth there is no ground before the toe, so this "
                          "length has no effect. Delete it, or give a depth.");
    toe = 0;
  }
  const double foot = crest + (angle == 90 ? 0 : height / std::tan(angle * plane::degree));
  const double width = foot + toe;
  const double size = std::max(width, height + depth);
  for (const auto &[key, length] :
       {std::pair(&height_key, height), {&depth_key, depth}, {&crest_key, crest}, {&toe_key, toe}})
    if (length > 0 && length * max_proportion < size)
      section.fail(*key, fmt::format("the model measures {:.4g}, more than {} times this length. "
                                     "Check the units of all lengths, and the angle.",
                                     size, max_proportion));

  const Region region{read_only_zone(section),
                      {{0, 0},
                       {width, 0},
                       {width, depth},
                       {foot, depth},
                       {crest, depth + height},
                       {0, depth + height}},
                      section.location(),
                      std::nullopt};
  // Given outright, since a vertical face with no toe also stands at the greatest x.
  NamedLine right{"right", {}, section.location()};
  if (depth > 0)
    right.points = {{width, 0}, {width, depth}};
  return std::make_unique<Slope>(section, region, std::move(right), height);
}

const GeometryType type("slope", read_slope);

} // namespace
} // namespace argil::mesh
