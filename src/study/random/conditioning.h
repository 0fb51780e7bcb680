#pragma once

#include "study/random/draw.h"
#include "study/random/field_input.h"

#include <Eigen/Cholesky>

namespace argil::study {

/// Makes the normal scores of a group of fields pass through measured ones, by adding the simple
/// kriging of their misfit (Journel 1974). A measurement of one field tells on the others too.
class Conditioning {
public:
  struct Datum {
    /// In the group.
    std::size_t field;
    std::array<Eigen::Index, 2> pixel;
    double score;
    /// Of the score's error.
    double variance;
  };

  /// Several data of one field in one pixel count as their mean. Refuses too many, and data that
  /// the fields could not have given.
  Conditioning(const FieldGroup &group, const model::PixelFrame &frame,
               const std::vector<Datum> &data, Warnings &warnings);

  /// Each field has a row for each pixel along the bedding, and a column for each across it.
  void apply(const Draw &draw, std::vector<Eigen::MatrixXd> &scores) const;

private:
  std::string name_;
  Eigen::MatrixXd cross_correlations_;
  std::vector<Datum> data_;
  /// For each axis, the correlation of each pixel with each datum.
  std::array<Eigen::MatrixXd, 2> reach_;
  Eigen::LLT<Eigen::MatrixXd> covariance_;
};

} // namespace argil::study
