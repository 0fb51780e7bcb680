#include "mesh/partition.h"

#include "base/migration.h"
#include "base/parallel.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace argil::mesh {
namespace {

using geometry::Point;

/// A cut leans by this much, so that it can divide a column of cells.
constexpr double cut_slope = 1e-3;
constexpr unsigned cut_bisections = 32;
/// In standard deviations. By Chebyshev's inequality, no cut near the middle lies farther out.
constexpr double farthest_cut = 2;

/// Each centre's place along the axis in which its part spreads most, in standard deviations.
/// `counts` gets the parts' sizes.
std::vector<double> places_along_parts(const std::vector<Point> &centres,
                                       const std::vector<int> &parts, std::vector<double> &counts,
                                       MPI_Comm communicator) {
  std::vector<double> means(2 * counts.size(), 0), variances = means;
  for (const int part : parts)
    ++counts[part];
  parallel::reduce(counts, MPI_SUM, communicator);
  for (std::size_t cell = 0; cell < parts.size(); ++cell)
    for (const int axis : {0, 1})
      means[2 * parts[cell] + axis] += centres[cell][axis] / counts[parts[cell]];
  parallel::reduce(means, MPI_SUM, communicator);
  const auto offset = [&](std::size_t cell, int axis) {
    return centres[cell][axis] - means[2 * parts[cell] + axis];
  };
  for (std::size_t cell = 0; cell < parts.size(); ++cell)
    for (const int axis : {0, 1})
      variances[2 * parts[cell] + axis] += std::pow(offset(cell, axis), 2) / counts[parts[cell]];
  parallel::reduce(variances, MPI_SUM, communicator);

  std::vector<double> places(parts.size(), 0);
  for (std::size_t cell = 0; cell < parts.size(); ++cell) {
    const double *variance = &variances[2 * parts[cell]];
    if (const int axis = variance[0] >= variance[1] ? 0 : 1; variance[axis] > 0)
      places[cell] =
          (offset(cell, axis) + cut_slope * offset(cell, 1 - axis)) / std::sqrt(variance[axis]);
  }
  return places;
}

/// For each part, the place that has as many of its cells below it as are wanted.
std::vector<double> find_cuts(const std::vector<double> &places, const std::vector<int> &parts,
                              const std::vector<double> &wanted, MPI_Comm communicator) {
  std::vector<double> cuts(wanted.size(), 0);
  for (unsigned turn = 1; turn <= cut_bisections; ++turn) {
    std::vector<double> below(wanted.size(), 0);
    for (std::size_t cell = 0; cell < parts.size(); ++cell)
      below[parts[cell]] += places[cell] < cuts[parts[cell]] ? 1 : 0;
    parallel::reduce(below, MPI_SUM, communicator);
    const double move = std::ldexp(farthest_cut, -static_cast<int>(turn));
    for (std::size_t part = 0; part < cuts.size(); ++part)
      if (below[part] != wanted[part])
        cuts[part] += below[part] < wanted[part] ? move : -move;
  }
  return cuts;
}

} // namespace

// Recursive coordinate bisection. A part goes by the first of the ranks that are to share it.
std::vector<int> compact_parts(const std::vector<Point> &centres, MPI_Comm communicator) {
  const int ranks = parallel::size(communicator);
  std::vector<int> parts(centres.size(), 0);
  std::vector<int> sharers(ranks, 0);
  sharers[0] = ranks;
  while (std::ranges::max(sharers) > 1) {
    std::vector<double> wanted(ranks, 0);
    const std::vector<double> places = places_along_parts(centres, parts, wanted, communicator);
    std::vector<int> lower(ranks, 0);
    for (int part = 0; part < ranks; ++part) {
      lower[part] = (sharers[part] + 1) / 2;
      wanted[part] = std::round(wanted[part] * lower[part] / std::max(sharers[part], 1));
    }
    const std::vector<double> cuts = find_cuts(places, parts, wanted, communicator);
    for (std::size_t cell = 0; cell < parts.size(); ++cell)
      if (int &part = parts[cell]; sharers[part] > 1 && places[cell] >= cuts[part])
        part += lower[part];
    for (int part = ranks - 1; part >= 0; --part)
      if (sharers[part] > 1) {
        sharers[part + lower[part]] = sharers[part] - lower[part];
        sharers[part] = lower[part];
      }
  }
  return parts;
}

NodeNumbers number_nodes(const std::vector<std::int64_t> &listed, std::int64_t count,
                         MPI_Comm communicator) {
  std::vector<std::int64_t> nodes = listed;
  std::ranges::sort(nodes);
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());

  // All that list a node meet at the rank that keeps its run of the given numbers.
  const std::int64_t own_rank = parallel::rank(communicator);
  const std::int64_t run = count / parallel::size(communicator) + 1;
  std::vector<int> keepers(nodes.size());
  std::ranges::transform(nodes, keepers.begin(), [&](std::int64_t node) { return node / run; });
  const parallel::Migration meeting(keepers, communicator);
  const std::vector<std::int64_t> met = meeting.send(nodes);
  constexpr std::int64_t unknown = std::numeric_limits<std::int64_t>::max();
  const auto least_of_all = [&](const std::vector<std::int64_t> &own) {
    std::vector<std::int64_t> values = meeting.send(own), least(run, unknown);
    for (std::size_t index = 0; index < met.size(); ++index)
      least[met[index] % run] = std::min(least[met[index] % run], values[index]);
    std::ranges::transform(met, values.begin(),
                           [&](std::int64_t node) { return least[node % run]; });
    return meeting.send_back(values);
  };

  const std::vector<std::int64_t> owners = least_of_all(std::vector(nodes.size(), own_rank));
  const std::int64_t owned = std::ranges::count(owners, own_rank);
  std::int64_t end = 0;
  MPI_Scan(&owned, &end, 1, MPI_INT64_T, MPI_SUM, communicator);
  std::vector<std::int64_t> global(nodes.size(), unknown);
  std::int64_t next = end - owned;
  for (std::size_t index = 0; index < nodes.size(); ++index)
    if (owners[index] == own_rank)
      global[index] = next++;
  global = least_of_all(global);

  NodeNumbers numbers{static_cast<unsigned>(owned), {}, {}};
  std::vector<unsigned> local(nodes.size());
  for (std::size_t index = 0; index < nodes.size(); ++index)
    if (owners[index] == own_rank) {
      local[index] = global[index] - (end - owned);
    } else {
      local[index] = owned + numbers.ghosts.size();
      numbers.ghosts.push_back(global[index]);
    }
  numbers.local.reserve(listed.size());
  for (const std::int64_t node : listed)
    numbers.local.push_back(local[std::ranges::lower_bound(nodes, node) - nodes.begin()]);
  return numbers;
}

} // namespace argil::mesh
