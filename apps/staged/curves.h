#pragma once

#include "analysis/stages/probes.h"
#include "staged/driver.h"

namespace argil::apps {

/// The forces on the boundaries that the stages name, and the user's points and lines. Their
/// values are kept in the simulation's record.
class Curves {
public:
  /// Reads `Point` and `Line`.
  Curves(input::Section &root, const analysis::Plan &plan);

  /// Refuses a point outside the mesh.
  void prepare(const analysis::Simulation &simulation);
  void observe(analysis::Simulation &simulation, bool output_due) const;
  /// Writes the CSV files and the charts.
  void conclude(Run &run, const analysis::Simulation &simulation) const;

private:
  struct Gauge {
    std::string name;
    input::Location location;
    /// Its places among the probes.
    std::size_t first;
    std::size_t count;
  };

  void conclude_boundaries(Run &run, const analysis::Simulation &simulation) const;
  void conclude_points(Run &run, const analysis::Simulation &simulation) const;
  void conclude_lines(Run &run, const analysis::Simulation &simulation) const;

  std::vector<std::string> boundaries_;
  std::vector<Gauge> points_, lines_;
  std::vector<mesh::Point> point_places_, line_places_;
  std::optional<analysis::Probes> point_probes_, line_probes_;
};

} // namespace argil::apps
