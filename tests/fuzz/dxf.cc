#include "geometry/dxf.h"
#include "target.h"

#include <cmath>

void fuzz(std::string_view bytes) {
  using namespace argil::geometry;
  const Drawing drawing = parse_dxf(decode_dxf(bytes), "fuzz.dxf");
  for (const auto &[name, layer] : drawing.layers)
    for (const Polyline &line :
         layer.lines.size() < 300 ? chained(layer.lines, 1e-3) : layer.lines) {
      require(line.points.size() > 1, "a line has two points");
      for (const Point &point : line.points)
        require(std::isfinite(point[0]) && std::isfinite(point[1]), "each point is finite");
    }
}
