#pragma once

#include "application.h"
#include "study/plan.h"
#include "study/record.h"

#include <span>

namespace argil::apps::study {

/// The cases of a study in their order, as far as they have come.
struct Results {
  Results(const Plan &plan, std::vector<Record> records);

  /// For study.csv.
  output::Table table() const;
  /// For the report: the variables and the main result.
  output::Table short_table(std::size_t max_rows) const;
  /// Each kind of failure or of warning once, with the cases that have it.
  std::vector<std::string> failures() const;
  std::vector<std::string> warnings() const;
  std::size_t count(std::string_view status) const;

  const Plan &plan;
  std::vector<Record> records;
  /// The result that the charts and the statistics use. Empty if there is none.
  std::string shown;
  /// The same, for an axis.
  std::string label;
};

/// "factor_of_safety" as "Factor of safety".
std::string label_of(std::string_view result);

/// "1.062 ± 0.004".
std::string with_error(double value, double error);

/// Plots the result against each variable that is listed, or against the sought one.
void show_charts(const Results &results, Run &run);

/// Summarizes the samples, for each combination of the other variables. Gives the table of that.
output::Table show_statistics(const Results &results, Run &run);

} // namespace argil::apps::study
