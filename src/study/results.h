#pragma once

#include "study/plan.h"
#include "study/record.h"
#include "study/subset.h"

namespace argil::study {

/// The cases that a study has asked for, in their order, as far as they have come.
struct Results {
  Results(const Plan &plan, std::vector<Record> records);

  /// Each kind of failure or of warning once, with the cases that have it.
  std::vector<std::string> failures() const;
  std::vector<std::string> warnings() const;
  /// The same for the cases that another version of Argil solved.
  std::vector<std::string> other_versions(std::string_view current) const;

  std::size_t count(std::string_view status) const;
  std::size_t failed() const;
  /// Spent on all cases together.
  double seconds() const;
  /// Nothing if it differs between the cases.
  std::optional<double> common_mesh_area() const;
  /// Throws the kind of fault that gives the study's exit code.
  void throw_if_any_failed() const;

  const Plan &plan;
  std::vector<Record> records;
  /// The result that the charts and the statistics use. Empty if there is none.
  std::string shown;
  /// Of subset simulation, for each set of samples.
  std::vector<std::vector<SubsetPass>> passes = {};
};

/// "1 case", "2 cases".
std::string counted(std::size_t count, std::string_view noun);

} // namespace argil::study
