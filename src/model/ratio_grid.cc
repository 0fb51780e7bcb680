#include "model/ratio_grid.h"

#include "base/assert.h"
#include "geometry/plane.h"

namespace argil::model {

namespace {

/// In pixels. A thinner box would lose its digits in the differences of the sums.
constexpr double least_half_width = 0.005;

} // namespace

double PixelFrame::coordinate(const geometry::Point &place, unsigned axis) const {
  return plane::dot(place, axes[axis]) / pixel_sizes[axis] - static_cast<double>(first[axis]) + 0.5;
}

double PixelFrame::scales_across(const std::array<geometry::Point, 4> &corners) const {
  using namespace plane;
  double most = 0;
  for (const Point &offset : {between(corners[1], corners[2]) - between(corners[0], corners[3]),
                              between(corners[2], corners[3]) - between(corners[0], corners[1])})
    for (unsigned axis = 0; axis < 2; ++axis)
      most = std::max(most, std::abs(dot(offset, axes[axis])) / scales[axis]);
  return most;
}

RatioGrid::RatioGrid(const PixelFrame &frame, std::span<const double> ratios)
    : frame_(frame), sums_((frame.counts[0] + 1) * (frame.counts[1] + 1), 0) {
  const auto [columns, rows] = frame.counts;
  ARGIL_ASSERT(ratios.size() == columns * rows);
  for (std::size_t row = 0; row < rows; ++row) {
    const double *below = &sums_[row * (columns + 1)];
    double *above = &sums_[(row + 1) * (columns + 1)];
    double in_row = 0;
    for (std::size_t column = 0; column < columns; ++column) {
      in_row += ratios[row * columns + column] - 1;
      above[column + 1] = below[column + 1] + in_row;
    }
  }
}

double RatioGrid::sum_below(double along, double across) const {
  const std::size_t column = std::min(static_cast<std::size_t>(along), frame_.counts[0] - 1);
  const std::size_t row = std::min(static_cast<std::size_t>(across), frame_.counts[1] - 1);
  const auto in_row = [&](std::size_t which) {
    const double *left = &sums_[which * (frame_.counts[0] + 1) + column];
    return left[0] + (along - static_cast<double>(column)) * (left[1] - left[0]);
  };
  const double lower = in_row(row);
  return lower + (across - static_cast<double>(row)) * (in_row(row + 1) - lower);
}

double RatioGrid::mean(const geometry::Point &place, const Sides &sides) const {
  std::array<double, 2> low = {};
  std::array<double, 2> high = {};
  for (unsigned axis = 0; axis < 2; ++axis) {
    const double first = plane::dot(sides[0], frame_.axes[axis]);
    const double second = plane::dot(sides[1], frame_.axes[axis]);
    const double half =
        std::max(std::sqrt(first * first + second * second) / (2 * frame_.pixel_sizes[axis]),
                 least_half_width);
    const auto end = static_cast<double>(frame_.counts[axis]);
    const double centre = std::clamp(frame_.coordinate(place, axis), 0.0, end);
    low[axis] = std::max(centre - half, 0.0);
    high[axis] = std::min(centre + half, end);
  }
  const double sum = sum_below(high[0], high[1]) - sum_below(low[0], high[1]) -
                     sum_below(high[0], low[1]) + sum_below(low[0], low[1]);
  return 1 + sum / ((high[0] - low[0]) * (high[1] - low[1]));
}

} // namespace argil::model
