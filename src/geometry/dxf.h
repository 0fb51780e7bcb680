#pragma once

#include "geometry/drawing.h"

#include <functional>
#include <set>

namespace argil::geometry {

/// What CAD shows in the model space of a DXF file, with its blocks put in their places.
struct Drawing {
  static constexpr std::size_t max_bytes = 100 << 20;
  static constexpr std::size_t max_points = 2'000'000;

  Layers layers;
  /// The header's $INSUNITS. Zero if it states none.
  int unit_code = 0;
  /// The inserts of other drawings, by the block's name.
  std::map<std::string, input::Location> references;
  /// The names of the layers that are frozen or off and have something on them.
  std::set<std::string> hidden_layers;
};

struct DrawingFilter {
  /// By `layer_key`. What lies on these layers is left out, blocks too.
  std::set<std::string> ignored;
  /// As releases before 0.3 saw a drawing: with what is hidden, and with no spline, ellipse or
  /// hatch.
  bool is_as_released = false;
};

/// In the code page that the header names, or else as any text. Throws ValueError.
std::string decode_dxf(std::string_view bytes);

/// From decoded text that stands for `file`. Throws InputError.
Drawing parse_dxf(std::string_view text, const std::string &file, const DrawingFilter &filter = {});

/// The borders of its hatches too.
void for_each_line(DrawingLayer &layer, const std::function<void(Polyline &)> &visit);

/// If the layers with these keys lie in an upright plane, turns the whole drawing so that z becomes
/// y, and gives true. x is then the drawing's x or y if the plane runs along that axis, and else
/// the distance from the section's end with the least x.
bool lay_into_plane(Layers &layers, const std::set<std::string> &soils);

} // namespace argil::geometry
