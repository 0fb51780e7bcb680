#include "analysis/collapse/warm_start.h"

#include "base/assert.h"

#include <algorithm>

namespace argil::analysis {

/// Each cell's level, followed by the states of its points.
mesh::CellData bequeath(const fem::Elements &elements, std::span<const PointState> states) {
  mesh::CellData data(elements.cells());
  const unsigned count = elements.points_per_cell();
  for (std::size_t cell = 0; cell < data.size(); ++cell) {
    data[cell].reserve(1 + count * std::tuple_size_v<PointState>);
    data[cell].push_back(elements.mesh().cells[cell].level);
    for (const PointState &state : states.subspan(cell * count, count))
      data[cell].insert(data[cell].end(), state.begin(), state.end());
  }
  return data;
}

/// Interpolates linearly between the parent's points, which unlike a polynomial stays in the cones.
std::vector<PointState> inherit(const fem::Elements &elements, const mesh::CellData &data) {
  const std::vector<double> &places = elements.rule().points;
  const std::size_t line = places.size();
  ARGIL_ASSERT(data.empty() || data[0].size() == 1 + line * line * std::tuple_size_v<PointState>);
  std::vector<PointState> states;
  states.reserve(data.size() * line * line);
  for (std::size_t cell = 0; cell < data.size(); ++cell) {
    const auto &own = elements.mesh().cells[cell];
    const auto locate = [&](unsigned axis, double place) {
      if (own.level > data[cell][0])
        place = (own.square[axis] % 2 + place) / 2;
      const std::size_t below =
          std::lower_bound(places.begin() + 1, places.end() - 1, place) - places.begin() - 1;
      return std::pair(
          below,
          std::clamp((place - places[below]) / (places[below + 1] - places[below]), 0.0, 1.0));
    };
    for (std::size_t point = 0; point < line * line; ++point) {
      const auto [i, across] = locate(0, places[point % line]);
      const auto [j, up] = locate(1, places[point / line]);
      PointState &state = states.emplace_back();
      for (std::size_t corner = 0; corner < 4; ++corner) {
        const double weight = (corner % 2 ? across : 1 - across) * (corner / 2 ? up : 1 - up);
        const double *source =
            &data[cell][1 + ((j + corner / 2) * line + i + corner % 2) * state.size()];
        for (std::size_t entry = 0; entry < state.size(); ++entry)
          state[entry] += weight * source[entry];
      }
    }
  }
  return states;
}

} // namespace argil::analysis
