#pragma once

#include "analysis/stages/conditions.h"
#include "fem/loads.h"

#include <map>

namespace argil::analysis {

/// A stage on the mesh: what it prescribes, and what it does to each boundary.
class StageLoading {
public:
  /// The stage must have begun in `state`. Collective.
  StageLoading(const Plan &plan, std::size_t stage, const Conditions &before,
               const Conditions &after, const fem::StrainOperator &strain, const State &state);

  const Loading &loading() const { return loading_; }

  struct Reading {
    /// The mean along the boundary.
    mesh::Point displacement;
    /// On the ground, from the boundary's supports and its pressure.
    mesh::Point force;
  };
  /// Not finite while the boundary is absent. Collective.
  Reading read(const std::string &boundary, const State &state) const;

private:
  struct Boundary {
    /// Complete: the length that each node stands for, and the forces of a unit pressure.
    fem::NodalVector lengths;
    fem::NodalVector unit_forces;
    std::array<bool, 2> held = {false, false};
    /// Against the progress.
    Curve pressure = {{{0, 0}}};
  };

  std::vector<fem::Face> faces_of(const std::string &name) const;
  Boundary &boundary(const std::string &name) const;
  Curve against_progress(const Curve &history, double first_value) const;
  void hold();
  void add_forces(const Conditions &before, bool is_first);
  void add_displacements();
  void add_pore_pressures(const Conditions &before);
  void place_marks();

  const Plan &plan_;
  const Stage &stage_;
  const Conditions &after_;
  const fem::StrainOperator &strain_;
  const fem::Elements &elements_;
  const State &state_;
  /// The first of its changes come evenly, and the second at once.
  Loading loading_;
  /// The model's loads at both ends of the stage.
  std::array<fem::NodalVector, 2> loads_;
  mutable std::map<std::string, Boundary> boundaries_;
};

/// 1 at the pressures of the corners of these of the cells, and complete.
fem::NodalVector corners_of(const fem::Elements &elements,
                            const std::function<bool(unsigned coarse_cell)> &chosen);

} // namespace argil::analysis
