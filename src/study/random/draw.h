#pragma once

#include <Eigen/Core>

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace argil::study {

/// The endless supply of independent standard normal numbers that makes one sample. Each is
/// computed from the seed, the sample's number and its own name, so none depends on what else was
/// drawn.
struct Draw {
  /// A step of a Markov chain mixes a new sample into the last.
  struct Term {
    unsigned number;
    double weight;
  };

  unsigned seed = 0;
  /// The squares of the weights add up to 1. With no terms, all numbers are zero.
  std::vector<Term> terms = {};

  double normal(std::string_view name) const;
  /// One for each pair of keys.
  Eigen::MatrixXd normals(std::string_view name, std::span<const std::uint64_t> rows,
                          std::span<const std::uint64_t> columns) const;

  /// The proposal of Papaioannou et al. (2015), which keeps the numbers standard normal.
  Draw mixed_with(unsigned number, double weight) const;
  /// "17: 0.8, 2034: 0.6".
  std::string text() const;
};

} // namespace argil::study
