#include "analysis/consolidation/pore_water.h"

#include "base/parallel.h"
#include "base/timing.h"
#include "material/angles.h"

namespace argil::analysis {
namespace {

constexpr unsigned components = 3;

} // namespace

std::array<unsigned, 4> corner_nodes(const fem::Elements &elements, std::size_t cell) {
  const auto nodes = elements.mesh().nodes_of(cell);
  const unsigned degree = elements.mesh().degree;
  return {nodes[0], nodes[degree], nodes[degree * (degree + 1)], nodes.back()};
}

std::array<double, 4> bilinear_shapes(double xi, double eta) {
  return {(1 - xi) * (1 - eta), xi * (1 - eta), (1 - xi) * eta, xi * eta};
}

PoreWater::PoreWater(const fem::Elements &elements, const Skeleton &skeleton,
                     const Properties &water)
    : elements_(elements) {
  for (const double eta : elements.rule().points)
    for (const double xi : elements.rule().points)
      shapes_.emplace_back(bilinear_shapes(xi, eta).data());
  for (const Skeleton::Cell &soil : skeleton.cells()) {
    Cell &cell = cells_.emplace_back(
        Cell{soil.index, !soil.soil->undrained, corner_nodes(elements, soil.index)});
    for (unsigned &entry : cell.entries)
      entry = entry * components + pressure_component;
    if (cell.wet)
      integrate(cell, soil, water);
  }
}

void PoreWater::integrate(Cell &cell, const Skeleton::Cell &soil, const Properties &water) const {
  const auto [along, across] = soil.soil->hydraulic_conductivity.value_or(std::array{0.0, 0.0});
  const double angle = material::radians(soil.soil->model->traits().bedding_angle);
  const Eigen::Vector2d bedding(std::cos(angle), std::sin(angle));
  cell.mobility =
      (across * Eigen::Matrix2d::Identity() + (along - across) * bedding * bedding.transpose()) /
      water.unit_weight;

  integrate_conductance(cell, {});

  Eigen::Matrix4d mass = Eigen::Matrix4d::Zero();
  for (unsigned local = 0; local < shapes_.size(); ++local)
    mass += elements_.weights()[cell.index * shapes_.size() + local] * shapes_[local] *
            shapes_[local].transpose();
  // The skeleton stores water as mass / modulus would. Lumping that too keeps the pressure beside
  // a drain from overshooting, however short the step, and it adds or removes no water.
  const Eigen::Matrix4d lumped = mass.rowwise().sum().asDiagonal();
  const double water_compliance = soil.soil->porosity.value_or(0) / water.bulk_modulus;
  cell.storage = water_compliance * lumped + (lumped - mass) / soil.oedometric_modulus;
  cell.area = mass.sum();
  cell.compliance = water_compliance + 1 / soil.oedometric_modulus;
}

void PoreWater::integrate_conductance(Cell &cell, std::span<const PlaneVector> strains) const {
  const std::vector<double> &places = elements_.rule().points;
  cell.conductance.setZero();
  for (unsigned local = 0; local < shapes_.size(); ++local) {
    const std::size_t point = cell.index * shapes_.size() + local;
    const double xi = places[local % places.size()];
    const double eta = places[local / places.size()];
    const Eigen::Vector4d by_xi(eta - 1, 1 - eta, -eta, eta);
    const Eigen::Vector4d by_eta(xi - 1, -xi, 1 - xi, xi);
    const auto &inverse = elements_.inverse_jacobians()[point];
    Eigen::Matrix<double, 4, 2> gradients;
    gradients.col(0) = by_xi * inverse[0] + by_eta * inverse[2];
    gradients.col(1) = by_xi * inverse[1] + by_eta * inverse[3];
    if (const double shear = strains.empty() ? 0 : strains[point].tail<2>().norm(); shear > 0) {
      // The inverse stretch. In a plane, the change of volume cancels.
      Eigen::Matrix2d deviator;
      deviator << strains[point][1], strains[point][2], strains[point][2], -strains[point][1];
      gradients *= std::cosh(shear / 2) * Eigen::Matrix2d::Identity() +
                   std::sinh(shear / 2) / shear * deviator;
    }
    cell.conductance +=
        elements_.weights()[point] * gradients * cell.mobility * gradients.transpose();
  }
}

void PoreWater::deform(std::span<const PlaneVector> strains) {
  for (Cell &cell : cells_)
    if (cell.wet && !strains.empty())
      integrate_conductance(cell, strains);
}

void PoreWater::set_step(double time_step, double ratio) {
  flow_time_ = time_step * (1 + ratio) / (1 + 2 * ratio);
  memory_ = ratio * ratio / (1 + 2 * ratio);
}

double PoreWater::shortest_time() const {
  double least = std::numeric_limits<double>::infinity();
  for (const Cell &cell : cells_)
    if (cell.conductance.trace() > 0)
      least = std::min(least, cell.area * cell.compliance / cell.conductance.trace());
  return parallel::min(least, elements_.communicator());
}

void PoreWater::add_pressure(std::span<const double> solution,
                             std::span<PlaneVector> stresses) const {
  const timing::Scope timer(timing::Phase::assembly);
  for (const Cell &cell : cells_) {
    const Eigen::Vector4d pressures = cell.pressures(solution);
    for (std::size_t local = 0; cell.wet && local < shapes_.size(); ++local)
      stresses[cell.index * shapes_.size() + local][0] += shapes_[local].dot(pressures);
  }
}

void PoreWater::add_balance(std::span<const PlaneVector> strains, std::span<const double> increment,
                            std::span<double> balance) const {
  const timing::Scope timer(timing::Phase::assembly);
  const std::span<const double> weights = elements_.weights();
  for (const Cell &cell : cells_) {
    if (!cell.wet)
      continue;
    Eigen::Vector4d sum =
        -(cell.storage + flow_time_ * cell.conductance) * cell.pressures(increment);
    for (std::size_t local = 0, point = cell.index * shapes_.size(); local < shapes_.size();
         ++local, ++point)
      sum += weights[point] * strains[point][0] * shapes_[local];
    for (unsigned corner = 0; corner < 4; ++corner)
      balance[cell.entries[corner]] += sum[corner];
  }
}

fem::NodalVector PoreWater::seepage(std::span<const double> solution,
                                    std::span<const double> last) const {
  fem::NodalVector result(solution.size(), 0.0);
  for (const Cell &cell : cells_) {
    const Eigen::Vector4d away = flow_time_ * cell.conductance * cell.pressures(solution);
    for (unsigned corner = 0; corner < 4; ++corner)
      result[cell.entries[corner]] += away[corner];
  }
  elements_.nodes().sum(result, components);
  for (std::size_t entry = 0; entry < result.size(); ++entry)
    result[entry] += memory_ * last[entry];
  return result;
}

std::vector<double> PoreWater::shape_table() const {
  std::vector<double> table;
  for (unsigned corner = 0; corner < 4; ++corner)
    for (const Eigen::Vector4d &shapes : shapes_)
      table.push_back(shapes[corner]);
  return table;
}

std::span<const double> PoreWater::cell_matrix(std::size_t place,
                                               const fem::CellMatrices &solid) const {
  const Cell &cell = cells_[place];
  const std::size_t columns = 2 * shapes_.size();
  const std::size_t size = columns + 4;
  matrix_.resize(size * size);
  Eigen::Map<Eigen::MatrixXd> matrix(matrix_.data(), size, size);
  for (std::size_t column = 0; column < columns; ++column) {
    std::copy_n(&solid.stiffness[columns * column], columns, &matrix_[size * column]);
    const Eigen::Vector4d coupling =
        (cell.wet ? 1 : 0) * Eigen::Vector4d(&solid.volume_moments[4 * column]);
    matrix.block<4, 1>(columns, column) = coupling;
    matrix.block<1, 4>(column, columns) = coupling;
  }
  matrix.bottomRightCorner<4, 4>() = -(cell.storage + flow_time_ * cell.conductance);
  return matrix_;
}

void PoreWater::set_scales(std::span<double> scales) const {
  // Most of the conductance is left out, or an error that is smooth over many cells would pass.
  fem::NodalVector softness(scales.size(), 0.0);
  for (const Cell &cell : cells_)
    for (unsigned corner = 0; cell.wet && corner < 4; ++corner)
      softness[cell.entries[corner]] +=
          (cell.area * cell.compliance + 1e-3 * flow_time_ * cell.conductance(corner, corner)) /
          std::sqrt(cell.area);
  elements_.nodes().sum(softness, components);
  for (std::size_t entry = 0; entry < scales.size(); ++entry)
    if (softness[entry] > 0)
      scales[entry] = 4 / softness[entry];
}

} // namespace argil::analysis
