#pragma once

#include "output/raster.h"
#include "output/run.h"

#include <optional>

namespace argil::output {

struct Stroke {
  std::string colour = "#1d2329";
  double width = 1.2;
  bool dashed = false;
};

/// A drawing in the user's coordinates, to scale and with axes, for Report::figure.
/// Every rank draws the same lines and labels, and its own patches.
class Picture {
public:
  /// Shows the box between these corners, with a margin. Its unit is the file's, unless one is
  /// named.
  Picture(const std::array<mesh::Point, 2> &box, Canvas canvas, std::string axis_unit = "");

  /// The length that one pixel of the drawing stands for.
  double pixel() const { return pixel_; }

  const Units &units() const { return canvas_.units; }

  /// Colours each patch by its value, and adds the scale. Repeat it for mirrored copies.
  void field(const mesh::Patches &patches, std::span<const double> values, double low, double high,
             std::string_view label, Dimension dimension = Dimension::none);
  void cells(const mesh::Patches &patches);

  void line(std::span<const mesh::Point> points, const Stroke &stroke = {});
  void segments(std::span<const std::array<mesh::Point, 2>> pieces, const Stroke &stroke);
  /// Fills what lies within an odd number of the loops.
  void area(const std::vector<std::vector<mesh::Point>> &loops, std::string_view colour,
            double opacity = 1);
  void arrow(const mesh::Point &from, const mesh::Point &to, const Stroke &stroke = {});
  /// Centred on the place.
  void label(const mesh::Point &place, std::string_view text, std::string_view colour = "#1d2329");
  /// An entry of the key below the drawing.
  void key(std::string_view colour, std::string_view text);

  /// Collective. Complete on rank 0 only, which writes the report.
  std::string svg();

private:
  mesh::Point to_pixels(const mesh::Point &place) const;
  std::string path_data(std::span<const mesh::Point> points) const;
  Raster &raster();
  std::string axes() const;

  std::array<mesh::Point, 2> box_;
  Canvas canvas_;
  std::string axis_unit_;
  double pixel_;
  mesh::Point size_;
  std::optional<Raster> raster_;
  std::string shapes_;
  std::string scale_;
  std::string keys_;
  mesh::Point next_key_ = {0, 0};
};

} // namespace argil::output
