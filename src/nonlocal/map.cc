#include "nonlocal/map.h"

#include "base/errors.h"
#include "base/parallel.h"
#include "base/timing.h"
#include "fem/dense.h"
#include "nonlocal/blocks.h"

#include <fmt/format.h>
#include <unistd.h>

#include <map>

namespace argil::nonlocal {
namespace {

/// So many pairs of clusters share one dense product.
constexpr unsigned batch = 64;
/// A strip between two mirrors has images without end. This many cover all but absurd lengths.
constexpr unsigned max_reflections = 64;

/// Adds the images in the mirrors of one axis, as far as they can matter.
void reflect(unsigned axis, const std::vector<double> &planes, std::vector<Source> &sources,
             std::vector<Wall> &walls) {
  const std::size_t source_count = sources.size();
  const std::size_t wall_count = walls.size();
  const double range = reach + 2 * square_size;
  for (std::size_t side = 0; side < planes.size(); ++side) {
    const double plane = planes[side];
    const double width = planes.size() == 2 ? plane - planes[1 - side] : 0;
    for (unsigned copy = 0; copy < (width == 0 ? 1 : max_reflections); ++copy) {
      if (copy * std::abs(width) > range)
        break;
      const bool flipped = copy % 2 == 0;
      const auto image = [&](Point point) {
        point[axis] =
            flipped ? 2 * plane - point[axis] + copy * width : point[axis] + (copy + 1) * width;
        return point;
      };
      for (std::size_t index = 0; index < source_count; ++index)
        if (const Point place = image(sources[index].position);
            std::abs(place[axis] - plane) < range)
          sources.push_back({place, sources[index].volume, sources[index].value, false});
      for (std::size_t index = 0; index < wall_count; ++index) {
        const Wall wall = {image(walls[index].from), image(walls[index].to)};
        walls.push_back(flipped ? Wall{wall.to, wall.from} : wall);
      }
    }
  }
}

void require_memory(double bytes, MPI_Comm communicator) {
  const double installed =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  const double most = parallel::max(bytes, communicator);
  if (parallel::any(bytes > installed / 2, communicator))
    throw SharedError(fmt::format("the nonlocal map needs {:.1f} GB on one rank, which is over "
                                  "half of its host's memory. Leave Solver/Nonlocal lumping on, or "
                                  "use more hosts or a coarser mesh.",
                                  most / 1e9));
}

template <typename T>
std::size_t bytes_of(const std::vector<T> &list) {
  return list.capacity() * sizeof(T);
}

} // namespace

Map::Map(const Region &region, std::span<const Point> positions, std::span<const double> volumes,
         MPI_Comm communicator, bool lumping) {
  const timing::Scope timer(timing::Phase::nonlocal);
  Point origin = region.centre;
  for (const Mirror &mirror : region.mirrors)
    origin[mirror.axis] = mirror.position;
  const auto scaled = [&](const Point &point) {
    return Point{(point[0] - origin[0]) / region.internal_length,
                 (point[1] - origin[1]) / region.internal_length};
  };
  std::vector<Source> sources;
  sources.reserve(positions.size());
  for (unsigned point = 0; point < positions.size(); ++point)
    sources.push_back({scaled(positions[point]), volumes[point], point, true});
  std::vector<Wall> walls;
  walls.reserve(region.walls.size());
  for (const Wall &wall : region.walls)
    walls.push_back({scaled(wall.from), scaled(wall.to)});
  std::array<std::vector<double>, 2> planes;
  for (const Mirror &mirror : region.mirrors)
    planes[mirror.axis].push_back(scaled({mirror.position, mirror.position})[mirror.axis]);

  // An image is never nearer than its original, but a mirror off the grid's lines shifts squares.
  halo_.emplace(sources, planes[0].size() > 1 || planes[1].size() > 1 ? 1 : 0, communicator);
  values_.assign(sources.size(), 1.0);
  for (unsigned axis = 0; axis < 2; ++axis)
    reflect(axis, planes[axis], sources, walls);

  const Clusters clusters(std::move(sources), std::move(walls), lumping);
  clusters_ = clusters.list();
  sources_ = clusters.sources();
  for (const Cluster &cluster : clusters_)
    if (cluster.lumped)
      for (const Source &source : clusters.members(cluster))
        factors_.push_back(cluster.factors(source.position));
  term_values_.resize(clusters.terms());
  term_sums_.resize(clusters.terms());
  silent_.resize(clusters_.size());
  build_blocks(clusters, communicator);

  normalizers_.resize(positions.size());
  sum(normalizers_);
  for (double &total : normalizers_)
    total = total > 0 ? 1 / total : 0;
}

void Map::build_blocks(const Clusters &clusters, MPI_Comm communicator) {
  BlockMaker maker(clusters);
  std::map<Square, SharedBlock> by_offset;
  const auto whole = [](const Cluster &one) { return one.lumped && one.size == square_size; };
  std::size_t entries = 0;
  unsigned most_rows = batch * polynomials::count;
  for (unsigned index = 0; index < clusters_.size(); ++index) {
    const Cluster &source = clusters_[index];
    Panel panel{index, 0, entries, static_cast<unsigned>(panel_targets_.size()), 0};
    for (const unsigned other : clusters.neighbours(source)) {
      const Cluster &target = clusters_[other];
      if (!target.wants_average)
        continue;
      if (whole(source) && whole(target) && clusters.walls_between(target, source).empty()) {
        by_offset[{target.square[0] - source.square[0], target.square[1] - source.square[1]}]
            .pairs.push_back({index, other});
      } else {
        panel_targets_.push_back(other);
        panel.rows += target.terms();
      }
    }
    panel.end_target = panel_targets_.size();
    entries += std::size_t{panel.rows} * source.terms();
    most_rows = std::max(most_rows, panel.rows);
    if (panel.rows > 0)
      panels_.push_back(panel);
  }
  require_memory(static_cast<double>(entries * sizeof(float)), communicator);

  for (auto &[offset, shared] : by_offset) {
    const auto [source, target] = shared.pairs.front();
    const Eigen::MatrixXd block = trimmed(maker.block(clusters_[target], clusters_[source], {}));
    shared.terms = block.rows();
    shared.weights.assign(block.data(), block.data() + block.size());
    shared.pairs.shrink_to_fit();
    shared_blocks_.push_back(std::move(shared));
  }
  panel_weights_.resize(entries);
  for (const Panel &panel : panels_) {
    const Cluster &source = clusters_[panel.source];
    Eigen::Map<Eigen::MatrixXf> matrix(&panel_weights_[panel.first_weight], panel.rows,
                                       source.terms());
    for (unsigned entry = panel.first_target, row = 0; entry < panel.end_target; ++entry) {
      const Cluster &target = clusters_[panel_targets_[entry]];
      matrix.middleRows(row, target.terms()) =
          maker.block(target, source, clusters.walls_between(target, source)).cast<float>();
      row += target.terms();
    }
  }
  factors_.shrink_to_fit();
  gathered_.resize(batch * polynomials::count);
  products_.resize(most_rows);
}

ARGIL_VECTORIZED void Map::lump() const {
  const polynomials::Factors *factors = factors_.data();
  for (std::size_t index = 0; index < clusters_.size(); ++index) {
    const Cluster &cluster = clusters_[index];
    double *terms = &term_values_[cluster.first_term];
    const Source *members = &sources_[cluster.first];
    const auto amount = [&](unsigned member) {
      return members[member].volume * values_[members[member].value];
    };
    unsigned first = 0;
    while (first < cluster.count && amount(first) == 0)
      ++first;
    silent_[index] = first == cluster.count ? 1 : 0;
    if (!cluster.lumped) {
      for (unsigned member = 0; member < cluster.count; ++member)
        terms[member] = amount(member);
      continue;
    }
    polynomials::Table moments;
    moments.fill(0);
    for (unsigned member = first; member < cluster.count; ++member)
      factors[member].add_to(amount(member), moments);
    polynomials::to_terms(moments, terms);
    factors += cluster.count;
  }
}

ARGIL_VECTORIZED void Map::multiply() const {
  std::ranges::fill(term_sums_, 0.0);
  for (const SharedBlock &shared : shared_blocks_)
    for (auto pair = shared.pairs.begin(); pair != shared.pairs.end();) {
      const unsigned terms = shared.terms;
      std::array<unsigned, batch> targets;
      unsigned count = 0;
      for (; pair != shared.pairs.end() && count < batch; ++pair)
        if (silent_[(*pair)[0]] == 0) {
          std::copy_n(&term_values_[clusters_[(*pair)[0]].first_term], terms,
                      &gathered_[count * terms]);
          targets[count++] = clusters_[(*pair)[1]].first_term;
        }
      fem::multiply(terms, count, terms, shared.weights.data(), gathered_.data(), products_.data());
      for (unsigned column = 0; column < count; ++column)
        fem::add_multiple(terms, 1, &products_[column * terms], &term_sums_[targets[column]]);
    }

  for (const Panel &panel : panels_) {
    if (silent_[panel.source] != 0)
      continue;
    const Cluster &source = clusters_[panel.source];
    std::fill_n(products_.begin(), panel.rows, 0.0);
    for (unsigned term = 0; term < source.terms(); ++term)
      fem::add_multiple(panel.rows, term_values_[source.first_term + term],
                        &panel_weights_[panel.first_weight + std::size_t{term} * panel.rows],
                        products_.data());
    const double *product = products_.data();
    for (unsigned entry = panel.first_target; entry < panel.end_target; ++entry) {
      const Cluster &target = clusters_[panel_targets_[entry]];
      fem::add_multiple(target.terms(), 1, product, &term_sums_[target.first_term]);
      product += target.terms();
    }
  }
}

ARGIL_VECTORIZED void Map::spread(std::span<double> sums) const {
  const polynomials::Factors *factors = factors_.data();
  for (const Cluster &cluster : clusters_) {
    const double *terms = &term_sums_[cluster.first_term];
    const auto fill = [&](const auto &value_at) {
      for (unsigned member = 0; member < cluster.count; ++member)
        if (const Source &point = sources_[cluster.first + member]; point.wants_average)
          sums[point.value] = value_at(member);
    };
    if (cluster.wants_average && cluster.lumped) {
      const polynomials::Table table = polynomials::to_table(terms);
      fill([&](unsigned member) { return factors[member].evaluate(table); });
    } else if (cluster.wants_average) {
      fill([&](unsigned member) { return terms[member]; });
    }
    factors += cluster.lumped ? cluster.count : 0;
  }
}

void Map::sum(std::span<double> sums) const {
  lump();
  multiply();
  spread(sums);
}

void Map::average(std::span<const double> values, std::span<double> averages) const {
  const timing::Scope timer(timing::Phase::nonlocal);
  std::ranges::copy(values, values_.begin());
  halo_->update(values_);
  sum(averages);
  for (std::size_t point = 0; point < averages.size(); ++point)
    averages[point] =
        normalizers_[point] > 0 ? averages[point] * normalizers_[point] : values_[point];
}

std::size_t Map::bytes() const {
  std::size_t total = bytes_of(clusters_) + bytes_of(sources_) + bytes_of(factors_) +
                      bytes_of(panels_) + bytes_of(panel_targets_) + bytes_of(panel_weights_) +
                      bytes_of(normalizers_) + bytes_of(values_) + 2 * bytes_of(term_values_);
  for (const SharedBlock &shared : shared_blocks_)
    total += bytes_of(shared.weights) + bytes_of(shared.pairs);
  return total;
}

} // namespace argil::nonlocal
