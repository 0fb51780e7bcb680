#include "material/laboratory/path.h"

#include "material/angles.h"
#include "material/frame.h"

#include <Eigen/QR>

namespace argil::material {
namespace {

using Row = Eigen::RowVector4d;

const Row xx = Row::Unit(0), yy = Row::Unit(1), zz = Row::Unit(2), xy = Row::Unit(3);

constexpr int max_iterations = 30;
/// Of a step: first yield is located to this, and below the other the test gives up.
constexpr double yield_resolution = 1e-6, least_share = 1e-9;
constexpr int max_attempts_per_step = 400;

Control holding(const Row &confining) {
  Control control;
  control.confining = confining;
  control.on_stress.row(1) = confining;
  return control;
}

/// Newton's method for the strain of one step.
class Driver {
public:
  Driver(const Control &control, const Specimen &start)
      : control_(control), origin_(start.stress()) {
    Specimen scratch = start;
    tangent_ = start.step(Kelvin::Zero(), 0, scratch).stress_by_strain;
  }

  /// Takes `from` to `to`, where the driving strain is `target`.
  std::optional<Response> advance(const Specimen &from, double target, double duration,
                                  Specimen &to) {
    // The conditions on stress are divided by a modulus, so that all four are strains.
    const double modulus = std::max(modulus_, tangent_(3, 3));
    const auto residual_at = [&](const Specimen &end) -> Kelvin {
      return control_.on_stress * (end.stress() - origin_) / modulus +
             control_.on_strain * end.strain - target * Kelvin::UnitX();
    };
    Kelvin increment = Kelvin::Zero(), residual = residual_at(from);
    const double tolerance = 1e-9 * std::abs(residual[0]) + 1e-10 * from.stress().norm() / modulus;
    KelvinMatrix tangent = tangent_;
    for (int iteration = 0; iteration < max_iterations; ++iteration) {
      // On an edge or at the apex some strains change no stress. The least of them is taken.
      Eigen::CompleteOrthogonalDecomposition<KelvinMatrix> solver;
      solver.setThreshold(1e-12);
      Kelvin change = -solver.compute(control_.on_stress * tangent / modulus + control_.on_strain)
                           .solve(residual);
      Response response;
      for (int halving = 0;; ++halving, change /= 2) {
        response = from.step(increment + change, duration, to);
        if (response.converged && (iteration == 0 || residual_at(to).norm() < residual.norm()))
          break;
        // A rounded edge leaves a jump at first yield, which no iteration can close.
        if (halving == 8)
          return response.converged &&
                         residual_at(to).norm() < 1e-7 * from.stress().norm() / modulus
                     ? std::optional(response)
                     : std::nullopt;
      }
      increment += change;
      residual = residual_at(to);
      tangent = response.stress_by_strain;
      if (residual.norm() <= tolerance) {
        modulus_ = modulus;
        return response;
      }
    }
    return std::nullopt;
  }

  void accept(const Response &response) { tangent_ = response.stress_by_strain; }

private:
  const Control &control_;
  Kelvin origin_;
  KelvinMatrix tangent_;
  double modulus_ = 0;
};

} // namespace

Control Control::undrained() const {
  Control control = *this;
  control.on_stress.row(1).setZero();
  control.on_strain.row(1) = xx + yy + zz;
  return control;
}

Control triaxial(double sign) {
  Control control = holding(xx);
  control.on_strain.row(0) = sign * yy;
  control.on_stress.row(2) = xx - zz;
  control.on_stress.row(3) = xy;
  return control;
}

Control plane_strain_compression() {
  Control control = holding(xx);
  control.on_strain.row(0) = yy;
  control.on_strain.row(2) = zz;
  control.on_stress.row(3) = xy;
  return control;
}

Control simple_shear() {
  Control control = holding(yy);
  control.on_strain.row(0) = std::numbers::sqrt2 * xy;
  control.on_strain.row(2) = xx;
  control.on_strain.row(3) = zz;
  return control;
}

Control oedometer() {
  Control control;
  control.on_strain << yy, xx, zz, xy;
  return control;
}

Control constant_b(double b, double alpha, double bedding_angle) {
  const KelvinMatrix to = alignment(radians(bedding_angle));
  const Aligned direction = unit_deviator(b, radians(alpha));
  const Aligned spin(0, -std::sin(radians(2 * alpha)), std::cos(radians(2 * alpha)), 0);
  const Aligned lode(0, direction[3] * spin[2], -direction[3] * spin[1],
                     -direction.segment<2>(1).norm());
  Control control = holding((xx + yy + zz) / 3);
  control.on_strain.row(0) = direction.transpose() * to;
  control.on_stress.row(2) = spin.transpose() * to;
  control.on_stress.row(3) = lode.transpose() * to;
  return control;
}

Path follow_path(Specimen specimen, const Control &control, double strain, int steps) {
  Path path;
  Driver driver(control, specimen);
  Specimen next = specimen;
  // Counted in steps. Shares are powers of two, so the sums are exact.
  double done = 0, share = 1;
  bool plastic = false;
  const auto record = [&] {
    path.points.push_back(
        {done / steps * strain, specimen.strain, specimen.stress(), specimen.kappa()});
  };
  record();
  for (int attempts = 0; done < steps; ++attempts) {
    if (share < least_share || attempts == max_attempts_per_step) {
      if (done / steps * strain > path.points.back().driving_strain)
        record();
      return path;
    }
    const double target = std::min(done + share, std::floor(done) + 1);
    const std::optional<Response> response =
        driver.advance(specimen, target / steps * strain, (target - done) / steps, next);
    // A softening soil is strongest at first yield, which no step must pass over.
    const bool yields = response && response->plastic && !plastic;
    if (!response || (yields && share > yield_resolution)) {
      share /= 2;
      continue;
    }
    if (yields && done / steps * strain > path.points.back().driving_strain)
      record();
    path.snapped |=
        yields && StressMeasures(next.stress()).q < 0.999 * StressMeasures(specimen.stress()).q;
    driver.accept(*response);
    std::swap(specimen, next);
    done = target;
    plastic = plastic || yields;
    share = std::min(2 * share, 1.0);
    if (done == std::floor(done))
      attempts = 0;
    if ((yields && path.snapped) || done == std::floor(done))
      record();
  }
  path.complete = true;
  return path;
}

} // namespace argil::material
