#include "analysis/incremental/skeleton.h"

#include "analysis/incremental/averaging.h"
#include "analysis/incremental/concentration.h"
#include "base/timing.h"

#include <numbers>

namespace argil::analysis {
namespace {

using material::Kelvin;

constexpr double root_half = std::numbers::sqrt2 / 2;

template <typename Vector>
PlaneVector to_plane(const Vector &stress) {
  return {(stress[0] + stress[1]) / 2, (stress[0] - stress[1]) / 2, root_half * stress[3]};
}

PlaneMatrix to_plane_matrix(const material::KelvinMatrix &tangent) {
  const PlaneVector by_x = to_plane(tangent.col(0));
  const PlaneVector by_y = to_plane(tangent.col(1));
  PlaneMatrix result;
  result.col(0) = (by_x + by_y) / 2;
  result.col(1) = (by_x - by_y) / 2;
  result.col(2) = root_half * to_plane(tangent.col(3));
  return result;
}

/// The elastic shear strain. A point that flows alone then hardens about twice as much as it needs
/// to be stable, and the memory is still short beside the plastic strain of a band.
double flow_memory(const double *variables, double shear_modulus) {
  return plane_stress(variables).tail<2>().norm() / shear_modulus + 1e-5;
}

} // namespace

PlaneVector plane_stress(const double *variables) {
  return to_plane(variables + material::state::stress);
}

unsigned Skeleton::stride(const model::Model &model) {
  std::size_t own = 0;
  for (const material::Soil &soil : model.soils)
    own = std::max(own, soil.model->own_variables().size());
  return material::state::common_size + own;
}

Skeleton::Skeleton(const model::Model &model, const fem::Elements &elements,
                   std::span<const double> weakness)
    : elements_(elements), weakness_(weakness), stride_(stride(model)),
      kappa_increments_(elements.points(), 0.0), concentrations_(kappa_increments_),
      stresses_(elements.points(), PlaneVector::Zero()),
      tangents_(elements.points(), PlaneMatrix::Zero()) {
  for (unsigned cell = 0; cell < elements.cells(); ++cell)
    if (const unsigned coarse = elements.mesh().cells[cell].coarse_cell; model.present(coarse))
      cells_.push_back({cell, &model.soil(coarse), Averaging::applies_to(model.soil(coarse))});
}

void Skeleton::measure_moduli(const State &state) {
  const unsigned count = elements_.points_per_cell();
  std::vector<double> start(stride_);
  std::vector<double> end(stride_);
  for (Cell &cell : cells_) {
    const std::size_t point = cell.index * count + count / 2;
    // An isotropic stress lies inside every yield surface.
    std::ranges::fill(start, 0.0);
    std::fill_n(start.begin(), 3,
                std::max(plane_stress(&state.variables[point * stride_])[0], 1.0));
    const material::Position position = elements_.positions()[point];
    cell.soil->model->initialize(position, start);
    const PlaneMatrix tangent = to_plane_matrix(
        cell.soil->model->integrate({.position = position}, start, end).stress_by_strain);
    cell.shear_modulus = std::max((tangent(1, 1) + tangent(2, 2)) / 2, 1e-9 * tangent(0, 0));
    cell.oedometric_modulus = tangent(0, 0) + cell.shear_modulus;
  }
}

bool Skeleton::integrate(const State &start, std::span<const PlaneVector> strains,
                         const Nonlocal &rises, material::Increment step) {
  const timing::Scope timer(timing::Phase::assembly);
  if (variables_.empty())
    variables_ = start.variables;
  flows_.clear();
  const unsigned count = elements_.points_per_cell();
  const double factor = step.strength_factor;
  for (unsigned place = 0; place < cells_.size(); ++place) {
    const Cell &cell = cells_[place];
    const double gain = rises.regularizes_flow ? cell.soil->flow_gain : 0;
    for (unsigned point = cell.index * count; point < (cell.index + 1) * count; ++point) {
      const PlaneVector &strain = strains[point];
      step.strain = Kelvin((strain[0] + strain[1]) / 2, (strain[0] - strain[1]) / 2, 0,
                           root_half * strain[2]);
      step.position = elements_.positions()[point];
      const std::span before(&start.variables[std::size_t{point} * stride_], stride_);
      const std::span after(&variables_[std::size_t{point} * stride_], stride_);
      const double softening = cell.nonlocal ? start.softening[point] + rises.mean[point] : 0;
      step.softening_strain =
          cell.nonlocal ? std::optional(std::max(softening, 0.0)) : std::nullopt;
      step.expected_flow = cell.nonlocal ? rises.own[point] : 0;
      const Concentration concentration =
          gain > 0 ? Concentration(gain, flow_memory(before.data(), cell.shear_modulus),
                                   start.concentration[point], rises.own[point], rises.mean[point])
                   : Concentration();
      concentrations_[point] = concentration.value;
      step.strength_factor =
          factor * concentration.strength_factor * (weakness_.empty() ? 1 : weakness_[point]);
      const material::Response response = cell.soil->model->integrate(step, before, after);
      if (!response.converged)
        return false;
      stresses_[point] = plane_stress(after.data());
      tangents_[point] = to_plane_matrix(response.stress_by_strain);
      kappa_increments_[point] = after[material::state::kappa] - before[material::state::kappa];
      if (!response.plastic)
        continue;
      const double follows = cell.nonlocal && softening >= 0 ? 1 : 0;
      const double by_mean = concentration.log_factor_by_mean;
      const PlaneVector by_log_factor = to_plane(response.stress_by_log_factor);
      flows_.push_back(
          {point, place, follows * to_plane(response.stress_by_softening) + by_mean * by_log_factor,
           by_log_factor, to_plane(response.kappa_by_strain),
           follows * response.kappa_by_softening + by_mean * response.kappa_by_log_factor,
           response.kappa_by_log_factor, concentration.log_factor_by_own});
    }
  }
  return true;
}

void Skeleton::local_tangents(double damping, std::vector<PlaneMatrix> &tangents) const {
  tangents = tangents_;
  for (const Flow &flow : flows_) {
    tangents[flow.point].diagonal().array() += damping * cells_[flow.cell].shear_modulus;
    tangents[flow.point] += flow.feedback() * flow.log_factor_by_own * flow.stress_by_log_factor *
                            flow.kappa_by_strain.transpose();
  }
}

std::array<double, 2> Skeleton::add_inertia(double inertia, std::span<const PlaneVector> strains,
                                            std::span<const PlaneVector> predicted) {
  const unsigned count = elements_.points_per_cell();
  std::array<double, 2> sums = {0, 0};
  for (const Cell &cell : cells_)
    for (unsigned point = cell.index * count; point < (cell.index + 1) * count; ++point) {
      const PlaneVector added = inertia * cell.shear_modulus * (strains[point] - predicted[point]);
      const double weight = elements_.weights()[point] * strains[point].norm();
      sums[0] += weight * added.norm();
      sums[1] += weight * stresses_[point].tail<2>().norm();
      stresses_[point] += added;
      tangents_[point].diagonal().array() += inertia * cell.shear_modulus;
    }
  return sums;
}

} // namespace argil::analysis
