#pragma once

#include "output/units.h"

#include <string>
#include <variant>
#include <vector>

namespace argil::output {

/// Rows under named columns, for a CSV file or the report. A number that is not finite is left
/// blank.
struct Table {
  using Cell = std::variant<double, std::string>;

  std::vector<std::string> columns;
  std::vector<std::vector<Cell>> rows = {};
  /// Of the first columns. The report gives their units.
  std::vector<Dimension> dimensions = {};

  std::string csv() const;
  std::string html(const Units &units = Units()) const;
};

} // namespace argil::output
