#pragma once

#include "input/text.h"
#include "model/model.h"
#include "study/random/axis.h"
#include "study/random/marginal.h"

namespace argil::study {

/// A subsection "Random field NAME".
struct RandomField {
  struct Measurement {
    geometry::Point place;
    double value;
    input::Location location;
  };

  std::string name;
  input::Location location;
  std::string material;
  model::property::Kind property;
  Marginal::Kind distribution;
  /// A coefficient of variation, or else a standard deviation in base units.
  double spread;
  bool spread_is_relative;
  /// Whether its mean, spread, bounds and measurements are those of su / σ′v, and not of su.
  bool is_strength_ratio = false;
  /// Whether a field of cohesion has measurements of su, which fit only soil without friction.
  bool measures_undrained_strength = false;
  /// Of a bounded one, in base units.
  std::array<double, 2> bounds = {};
  std::vector<Measurement> measurements = {};
  /// The coefficient of variation of a measurement.
  double measurement_error = 0;

  /// With the file, the line and the field's name.
  std::string about(std::string_view message) const {
    return location.describe("Random field " + input::excerpt(name) + ": " + std::string(message));
  }
};

/// Fields that are correlated with each other, or one that stands alone.
struct FieldGroup {
  std::vector<RandomField> fields;
  Correlation correlation;
  /// Along and across the bedding.
  std::array<double, 2> scales;
  /// Between the fields' normal scores at one place, and its Cholesky factor.
  Eigen::MatrixXd cross_correlations = {};
  Eigen::MatrixXd factor = {};
};

/// `is_given` tells whether the model's input has a value at a path such as "Material clay/Model".
std::vector<FieldGroup>
read_random_fields(input::Section &study, const std::function<bool(const std::string &)> &is_given);

/// Changes with anything that the realizations depend on.
std::string fingerprint_of(const std::vector<FieldGroup> &groups);

} // namespace argil::study
