#pragma once

#include "mesh/patches.h"

#include <mpi.h>

#include <cstdint>

namespace argil::output {

/// An image into which each rank draws its own patches. Its size does not depend on the mesh, so
/// no rank needs the whole mesh for a picture.
class Raster {
public:
  /// Of the box between these corners.
  Raster(const std::array<mesh::Point, 2> &box, int width, int height);

  /// Colours each patch by its value on the scale from `low` to `high`. NaN is left out.
  void fill(const mesh::Patches &patches, std::span<const double> values, double low, double high);
  void outline_cells(const mesh::Patches &patches);

  /// Collective. The PNG of all ranks' drawings, on rank 0.
  std::string png(MPI_Comm communicator);

  /// Red, green and blue at this share of the scale.
  static std::array<std::uint8_t, 3> colour(double share);

private:
  mesh::Point to_pixels(const mesh::Point &place) const;
  void fill_quadrilateral(const std::array<mesh::Point, 4> &corners, std::uint8_t shade);
  void draw_line(const mesh::Point &from, const mesh::Point &to);

  std::array<mesh::Point, 2> box_;
  int width_;
  int height_;
  std::vector<std::uint8_t> pixels_;
};

} // namespace argil::output
