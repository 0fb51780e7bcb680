#pragma once

#include "nonlocal/clusters.h"

#include <Eigen/Core>

namespace argil::nonlocal {

/// Works out the weights between the terms of two clusters. Where a cluster is lumped, they are
/// the least-squares fit of the true weights by its polynomials.
class BlockMaker {
public:
  explicit BlockMaker(const Clusters &clusters);

  /// A row for each term of `target`, and a column for each of `source`.
  Eigen::MatrixXd block(const Cluster &target, const Cluster &source,
                        const std::vector<Wall> &walls);

private:
  struct Fit {
    std::vector<Point> samples;
    /// A row for each sample and a column for each term. Empty if the samples are the terms.
    Eigen::MatrixXd to_terms;
  };

  /// Over the cluster's whole square, for weights with no shadow in them.
  Fit square_fit(const Cluster &cluster) const;
  /// Over its real points, since the square may reach into an opening.
  const Fit &point_fit(const Cluster &cluster);

  const Clusters &clusters_;
  Fit unit_square_;
  std::unordered_map<unsigned, Fit> point_fits_;
};

/// Drops the polynomials of high degree that have next to no weight in a block between two lumped
/// clusters. Far apart, few are left.
Eigen::MatrixXd trimmed(const Eigen::MatrixXd &block);

} // namespace argil::nonlocal
