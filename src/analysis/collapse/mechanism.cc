#include "analysis/collapse/mechanism.h"

#include "base/parallel.h"
#include "fem/loads.h"

#include <algorithm>
#include <cmath>

namespace argil::analysis {
namespace {

constexpr double far = std::numeric_limits<double>::infinity();
constexpr int column_count = 160;
/// Ground that is slower than this share of the speed in the bands counts as standing still.
constexpr double resting_share = 0.25;

/// Vertical lines through the mass. Each rank looks along its own patches, and a few short
/// reductions then give the whole slip surface.
class Columns {
public:
  Columns(const mesh::Patches &patches, std::span<const double> speeds, double left, double right)
      : patches_(patches), speeds_(speeds), spacing_((right - left) / (column_count - 2)),
        first_(left - spacing_ / 2) {}

  double spacing() const { return spacing_; }
  double x(int column) const { return first_ + column * spacing_; }

  /// Calls `visit(column, lower, upper)` with the level and the speed where a line crosses a patch.
  template <typename Visit>
  void cross(const Visit &visit) const {
    for (std::size_t patch = 0; patch < patches_.size(); ++patch) {
      const auto corners = patches_.corners(patch);
      const auto place = [&](unsigned corner) { return patches_.vertices[corners[corner % 4]]; };
      const auto [left, right] = std::minmax({place(0)[0], place(1)[0], place(2)[0], place(3)[0]});
      const double begin =
          std::clamp(std::ceil((left - first_) / spacing_), 0.0, 1.0 * column_count);
      for (int column = static_cast<int>(begin); column < column_count && x(column) < right;
           ++column) {
        std::array<double, 2> lower = {far, 0};
        std::array<double, 2> upper = {-far, 0};
        for (unsigned side = 0; side < 4; ++side) {
          if ((place(side)[0] <= x(column)) == (place(side + 1)[0] <= x(column)))
            continue;
          const double share = (x(column) - place(side)[0]) / (place(side + 1)[0] - place(side)[0]);
          const std::array crossing = {
              std::lerp(place(side)[1], place(side + 1)[1], share),
              std::lerp(speeds_[corners[side]], speeds_[corners[(side + 1) % 4]], share)};
          lower = std::min(lower, crossing);
          upper = std::max(upper, crossing);
        }
        if (lower[0] <= upper[0])
          visit(column, lower, upper);
      }
    }
  }

private:
  const mesh::Patches &patches_;
  std::span<const double> speeds_;
  double spacing_;
  double first_;
};

/// The neighbouring columns that together move most: from the first to before the second.
std::array<int, 2> main_run(std::span<const double> fastest, double resting) {
  std::array<int, 2> best = {0, 0};
  double most = 0;
  for (int begin = 0, end = 0; begin < column_count; begin = end + 1) {
    double sum = 0;
    for (end = begin; end < column_count && fastest[end] > resting; ++end)
      sum += fastest[end];
    if (sum > most) {
      most = sum;
      best = {begin, end};
    }
  }
  return best;
}

void trace_underside(const Columns &columns, MPI_Comm communicator, Mechanism &mechanism) {
  std::vector<double> fastest(column_count, 0);
  std::vector<double> ground(column_count, -far);
  columns.cross([&](int column, const auto &lower, const auto &upper) {
    fastest[column] = std::max({fastest[column], lower[1], upper[1]});
    ground[column] = std::max(ground[column], upper[0]);
  });
  parallel::reduce(fastest, MPI_MAX, communicator);
  parallel::reduce(ground, MPI_MAX, communicator);

  // The middle of the band is where the speed has risen halfway.
  std::vector<double> slip(column_count, far);
  columns.cross([&](int column, const auto &lower, const auto &upper) {
    const double halfway = std::min(fastest[column] / 2, 0.8 * mechanism.band_speed);
    if (lower[1] >= halfway)
      slip[column] = std::min(slip[column], lower[0]);
    else if (upper[1] >= halfway)
      slip[column] =
          std::min(slip[column],
                   std::lerp(lower[0], upper[0], (halfway - lower[1]) / (upper[1] - lower[1])));
  });
  parallel::reduce(slip, MPI_MIN, communicator);

  const auto [begin, end] = main_run(fastest, resting_share * mechanism.band_speed);
  if (begin == end)
    return;
  // Where resting ground stands higher beside the mass, the surface runs up a scarp to it.
  const auto add_scarp = [&](int inside, int outside) {
    if (outside >= 0 && outside < column_count && ground[outside] > slip[inside])
      mechanism.slip_surface.push_back({columns.x(outside), ground[outside]});
  };
  mechanism.box = {{{columns.x(begin - 1), far}, {columns.x(end), -far}}};
  add_scarp(begin, begin - 1);
  for (int column = begin; column < end; ++column) {
    mechanism.slip_surface.push_back({columns.x(column), slip[column]});
    mechanism.area += (ground[column] - slip[column]) * columns.spacing();
    mechanism.depth = std::max(mechanism.depth, ground[column] - slip[column]);
    mechanism.box[0][1] = std::min(mechanism.box[0][1], slip[column]);
    mechanism.box[1][1] = std::max(mechanism.box[1][1], ground[column]);
  }
  add_scarp(end - 1, end);
}

void find_contacts(const model::Model &model, const fem::Elements &elements,
                   std::span<const double> speeds, Mechanism &mechanism) {
  const unsigned count = elements.points_per_cell();
  std::array<double, 2> contacts = {0, 0};
  for (const bool base : {false, true}) {
    std::vector<unsigned> edges;
    for (unsigned edge = 0; edge < model.supports.size(); ++edge) {
      const mesh::Point &from = model.mesh.vertices[model.mesh.edges[edge].vertices[0]];
      const mesh::Point &to = model.mesh.vertices[model.mesh.edges[edge].vertices[1]];
      const bool is_base = std::abs(to[0] - from[0]) > 0.1 * std::abs(to[1] - from[1]);
      if ((model.supports[edge][0] || model.supports[edge][1]) && is_base == base)
        edges.push_back(edge);
    }
    for (const fem::Face &face : fem::faces_on(elements, model.mesh, edges))
      for (const double speed : speeds.subspan(face.cell * count, count))
        contacts[base] = std::max(contacts[base], speed);
  }
  parallel::reduce(contacts, MPI_MAX, elements.communicator());
  mechanism.reaches_side = contacts[0] > resting_share * mechanism.band_speed;
  mechanism.reaches_base = contacts[1] > resting_share * mechanism.band_speed;
}

} // namespace

std::vector<double> vertex_speeds(const MeshSolution &solution, const fem::PatchSampler &sampler) {
  std::vector<double> speeds = sampler.at_vertices(solution.velocity, 2, 0);
  const std::vector<double> upward = sampler.at_vertices(solution.velocity, 2, 1);
  for (std::size_t vertex = 0; vertex < speeds.size(); ++vertex)
    speeds[vertex] = std::sqrt(speeds[vertex] * speeds[vertex] + upward[vertex] * upward[vertex]);
  return speeds;
}

std::vector<double> patch_means(const mesh::Patches &patches, std::span<const double> at_vertices) {
  std::vector<double> means(patches.size(), 0);
  for (std::size_t patch = 0; patch < means.size(); ++patch)
    for (const unsigned vertex : patches.corners(patch))
      means[patch] += at_vertices[vertex] / 4;
  return means;
}

Mechanism find_mechanism(const model::Model &model, const MeshSolution &solution,
                         const fem::PatchSampler &sampler) {
  const fem::Elements &elements = *solution.elements;
  const mesh::Patches &patches = sampler.patches();
  const std::vector<double> at_vertices = vertex_speeds(solution, sampler);
  const std::vector<double> speeds = patch_means(patches, at_vertices);
  const std::vector<double> rightward =
      patch_means(patches, sampler.at_vertices(solution.velocity, 2, 0));

  std::array<double, 3> sums = {0, 0, 0};
  for (std::size_t point = 0; point < elements.points(); ++point) {
    const double power = elements.weights()[point] * solution.resisting_power[point];
    sums = {sums[0] + power, sums[1] + power * speeds[point], sums[2] + power * rightward[point]};
  }
  parallel::reduce(sums, MPI_SUM, elements.communicator());
  Mechanism mechanism;
  if (!(sums[1] > 0))
    return mechanism;
  mechanism.band_speed = sums[1] / sums[0];

  std::array<double, 2> reach = {-far, -far};
  for (std::size_t patch = 0; patch < patches.size(); ++patch)
    for (const unsigned vertex : patches.corners(patch))
      if (speeds[patch] > resting_share * mechanism.band_speed / 2)
        reach = {std::max(reach[0], -patches.vertices[vertex][0]),
                 std::max(reach[1], patches.vertices[vertex][0])};
  parallel::reduce(reach, MPI_MAX, elements.communicator());
  trace_underside(Columns(patches, at_vertices, -reach[0], reach[1]), elements.communicator(),
                  mechanism);
  if (sums[2] < 0)
    std::reverse(mechanism.slip_surface.begin(), mechanism.slip_surface.end());
  find_contacts(model, elements, speeds, mechanism);
  return mechanism;
}

} // namespace argil::analysis
