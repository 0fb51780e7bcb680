#include "fem/finite_strain.h"

#include "base/timing.h"
#include "fem/dense.h"

#include <complex>

namespace argil::fem {
namespace {

using Complex = std::complex<double>;

constexpr unsigned max_points = (max_degree + 1) * (max_degree + 1);

double inner(const Complex &a, const Complex &b) {
  return a.real() * b.real() + a.imag() * b.imag();
}

/// The deformation takes z = x + iy to a z + b z̄. Its stretches are |a| ± |b|, it turns by arg a,
/// and the deviator of ln U is 2 r f(|r|²), with r = b/a and f(s) = atanh √s / √s.
struct Deformation {
  Deformation(const Elements::InverseJacobian &inverse, const Eigen::Vector4d &gradient) {
    for (unsigned along = 0; along < 2; ++along) {
      da[along] = Complex(inverse[2 * along], -inverse[2 * along + 1]) / 2.0;
      db[along] = std::conj(da[along]);
      da[2 + along] = {-da[along].imag(), da[along].real()};
      db[2 + along] = {-db[along].imag(), db[along].real()};
    }
    for (unsigned i = 0; i < 4; ++i) {
      a += gradient[i] * da[i];
      b += gradient[i] * db[i];
    }
    volume = inner(a, a) - inner(b, b);
    over_a = std::conj(a) / inner(a, a);
    r = b * over_a;
    const double s = inner(r, r);
    if (s < 1e-3) {
      f = {1 + s * (1 / 3.0 + s * (1 / 5.0 + s * (1 / 7.0 + s / 9))),
           1 / 3.0 + s * (2 / 5.0 + s * (3 / 7.0 + s * 4 / 9)), 2 / 5.0 + s * 6 / 7};
    } else {
      f[0] = std::atanh(std::sqrt(s)) / std::sqrt(s);
      f[1] = (1 / (1 - s) - f[0]) / (2 * s);
      f[2] = (1 / ((1 - s) * (1 - s)) - 3 * f[1]) / (2 * s);
    }
    for (unsigned i = 0; i < 4; ++i) {
      dr[i] = (db[i] - r * da[i]) * over_a;
      ds[i] = 2 * inner(r, dr[i]);
      log_volume_slopes[i] = 2 * (inner(a, da[i]) - inner(b, db[i])) / volume;
    }
  }

  PlaneVector strain() const {
    return {-std::log(volume), -2 * f[0] * r.real(), -2 * f[0] * r.imag()};
  }

  PlaneVector slope(unsigned i) const {
    const Complex deviator = -2.0 * (f[0] * dr[i] + f[1] * ds[i] * r);
    return {-log_volume_slopes[i], deviator.real(), deviator.imag()};
  }

  PlaneVector curvature(unsigned i, unsigned j) const {
    const Complex ddr = -(dr[i] * da[j] + dr[j] * da[i]) * over_a;
    const double dds = 2 * (inner(dr[i], dr[j]) + inner(r, ddr));
    const Complex deviator = -2.0 * (f[0] * ddr + f[1] * (ds[i] * dr[j] + ds[j] * dr[i] + dds * r) +
                                     f[2] * ds[i] * ds[j] * r);
    return {log_volume_slopes[i] * log_volume_slopes[j] -
                2 * (inner(da[i], da[j]) - inner(db[i], db[j])) / volume,
            deviator.real(), deviator.imag()};
  }

  Complex a = 1, b = 0, over_a, r;
  double volume;
  /// With its first two derivatives.
  std::array<double, 3> f;
  /// By each entry of the gradient.
  std::array<Complex, 4> da, db, dr;
  std::array<double, 4> ds, log_volume_slopes;
};

} // namespace

FiniteStrain::FiniteStrain(const StrainOperator &small)
    : small_(small), elements_(small.elements()), strains_(elements_.points()),
      strain_by_gradient_(elements_.points()), prestress_(elements_.points()),
      gradients_(elements_.points()) {
  const std::size_t count = elements_.points_per_cell();
  operator_.resize(6 * count * count);
  weighted_.resize(8 * count * count);
  stiffness_.resize(4 * count * count);
  turning_.resize(4 * count * count);
}

void FiniteStrain::gradients(std::span<const double> displacements) const {
  const unsigned count = elements_.points_per_cell();
  double nodal[2 * max_points];
  double slopes[4 * max_points];
  for (std::size_t cell = 0; cell < elements_.cells(); ++cell) {
    for (unsigned axis = 0; axis < 2; ++axis)
      elements_.gather(cell, displacements, small_.components(), axis, nodal + axis * count);
    multiply(2 * count, 2, count, elements_.reference_gradients().data(), nodal, slopes);
    for (unsigned point = 0; point < count; ++point)
      for (unsigned entry = 0; entry < 4; ++entry)
        gradients_[cell * count + point][entry] = slopes[entry * count + point];
  }
}

void FiniteStrain::project(std::span<PlaneVector> values) const {
  const unsigned count = elements_.points_per_cell();
  double volume[max_points];
  for (std::size_t cell = 0; cell < elements_.cells(); ++cell) {
    for (unsigned point = 0; point < count; ++point)
      volume[point] = values[cell * count + point][0];
    small_.project(cell, volume);
    for (unsigned point = 0; point < count; ++point)
      values[cell * count + point][0] = volume[point];
  }
}

bool FiniteStrain::move_to(std::span<const double> displacements) {
  const timing::Scope timer(timing::Phase::assembly);
  gradients(displacements);
  at_state_ = gradients_;
  for (std::size_t point = 0; point < strains_.size(); ++point) {
    const Deformation deformation(elements_.inverse_jacobians()[point], at_state_[point]);
    if (!(deformation.volume > 0))
      return false;
    strains_[point] = deformation.strain();
    for (unsigned entry = 0; entry < 4; ++entry)
      strain_by_gradient_[point].col(entry) = deformation.slope(entry);
  }
  project(strains_);
  return true;
}

double FiniteStrain::rotation(std::size_t point) const {
  return std::arg(Deformation(elements_.inverse_jacobians()[point], at_state_[point]).a);
}

void FiniteStrain::add_divergence(std::span<const PlaneVector> stresses, bool with_prestress,
                                  std::span<double> forces) const {
  const unsigned count = elements_.points_per_cell();
  projected_.assign(stresses.begin(), stresses.end());
  project(projected_);
  double fluxes[4 * max_points];
  double nodal[2 * max_points];
  for (std::size_t cell = 0, point = 0; cell < elements_.cells(); ++cell) {
    for (unsigned local = 0; local < count; ++local, ++point) {
      Eigen::Vector4d flux = strain_by_gradient_[point].transpose() * projected_[point];
      if (with_prestress)
        flux += prestress_[point] * gradients_[point];
      for (unsigned entry = 0; entry < 4; ++entry)
        fluxes[entry * count + local] = elements_.weights()[point] * flux[entry];
    }
    multiply_transposed(count, 2, 2 * count, elements_.reference_gradients().data(), fluxes, nodal);
    for (unsigned axis = 0; axis < 2; ++axis)
      elements_.scatter(cell, nodal + axis * count, small_.components(), axis, forces);
  }
}

void FiniteStrain::add_forces(std::span<const PlaneVector> stresses, std::span<double> forces) {
  const timing::Scope timer(timing::Phase::assembly);
  add_divergence(stresses, false, forces);
  for (std::size_t point = 0; point < strains_.size(); ++point) {
    const Deformation deformation(elements_.inverse_jacobians()[point], at_state_[point]);
    for (unsigned i = 0; i < 4; ++i)
      for (unsigned j = 0; j <= i; ++j)
        prestress_[point](i, j) = prestress_[point](j, i) =
            projected_[point].dot(deformation.curvature(i, j));
  }
}

void FiniteStrain::strain_changes(std::span<const double> change,
                                  std::span<PlaneVector> strains) const {
  const timing::Scope timer(timing::Phase::assembly);
  gradients(change);
  for (std::size_t point = 0; point < strains.size(); ++point)
    strains[point].noalias() = strain_by_gradient_[point] * gradients_[point];
  project(strains);
}

void FiniteStrain::add_force_changes(std::span<const PlaneVector> stress_changes,
                                     std::span<double> forces) const {
  const timing::Scope timer(timing::Phase::assembly);
  add_divergence(stress_changes, true, forces);
}

std::span<double> FiniteStrain::cell_stiffness(std::size_t cell,
                                               std::span<const PlaneMatrix> tangents) const {
  const unsigned count = elements_.points_per_cell();
  const auto weights = elements_.weights().subspan(cell * count, count);
  const auto for_each_entry = [&](const auto &visit) {
    for (unsigned column = 0; column < 2 * count; ++column)
      for (unsigned point = 0; point < count; ++point) {
        const double *slopes = &elements_.reference_gradients()[2 * (column % count) * count];
        visit(column, point, 2 * (column / count),
              Eigen::Vector2d(slopes[point], slopes[count + point]));
      }
  };
  for_each_entry(
      [&](unsigned column, unsigned point, unsigned first, const Eigen::Vector2d &slope) {
        const PlaneVector strain =
            strain_by_gradient_[cell * count + point].middleCols<2>(first) * slope;
        const Eigen::Vector4d flux = prestress_[cell * count + point].middleCols<2>(first) * slope;
        for (unsigned row = 0; row < 3; ++row)
          operator_[(3 * column + row) * count + point] = strain[row];
        for (unsigned row = 0; row < 4; ++row)
          weighted_[(4 * column + row) * count + point] = weights[point] * flux[row];
      });
  multiply_transposed(count, 4 * count, 2 * count, elements_.reference_gradients().data(),
                      weighted_.data(), turning_.data());

  for (unsigned column = 0; column < 2 * count; ++column) {
    double *strain = &operator_[3 * column * count];
    small_.project(cell, strain);
    for (unsigned point = 0; point < count; ++point) {
      const PlaneVector stress = tangents[point] * PlaneVector(strain[point], strain[count + point],
                                                               strain[2 * count + point]);
      for (unsigned row = 0; row < 3; ++row)
        weighted_[(3 * column + row) * count + point] = weights[point] * stress[row];
    }
  }
  multiply_transposed(2 * count, 2 * count, 3 * count, operator_.data(), weighted_.data(),
                      stiffness_.data());
  add_multiple(stiffness_.size(), 1, turning_.data(), stiffness_.data());
  return stiffness_;
}

} // namespace argil::fem
