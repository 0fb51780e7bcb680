#pragma once

#include "analysis/incremental/skeleton.h"

namespace argil::analysis {

/// The place of the pore pressure among a node's components.
constexpr unsigned pressure_component = 2;

/// A cell's four corners among its nodes. They alone carry a pore pressure, which is bilinear.
std::array<unsigned, 4> corner_nodes(const fem::Elements &elements, std::size_t cell);
std::array<double, 4> bilinear_shapes(double xi, double eta);

/// The terms of Biot's equations that involve the water. The balance at each corner node is
///   ∫ N Δεv − S Δp − seepage = 0,   with seepage = Δt H p by the two-step backward formula.
/// The mesh has no hanging nodes. Materials in total stress take no part.
class PoreWater {
public:
  struct Properties {
    double unit_weight = 9.81;
    double bulk_modulus = 2.2e6;
  };

  PoreWater(const fem::Elements &elements, const Skeleton &skeleton, const Properties &water);

  /// Makes the conductance that of the cells at these large strains, if there are any.
  void deform(std::span<const PlaneVector> strains);
  /// `ratio` is this step over the last, or zero to start afresh with backward Euler.
  void set_step(double time_step, double ratio);
  /// The least time in which the pressure spreads over a cell. Collective.
  double shortest_time() const;

  /// Makes effective stresses total.
  void add_pressure(std::span<const double> solution, std::span<PlaneVector> stresses) const;
  /// Adds this rank's share of the balance, without the seepage that is known from before.
  void add_balance(std::span<const PlaneVector> strains, std::span<const double> increment,
                   std::span<double> balance) const;
  /// The complete vector of the step's seepage at these pressures.
  fem::NodalVector seepage(std::span<const double> solution, std::span<const double> last) const;

  /// The values of each corner's shape function at the points of a cell.
  std::vector<double> shape_table() const;
  /// Borders the stiffness of `skeleton.cells()[place]` by its four pressures. The volume moments
  /// are those of `shape_table()`.
  std::span<const double> cell_matrix(std::size_t place, const fem::CellMatrices &solid) const;

  /// For each pressure of a nodal vector, what turns its imbalance into a force of like effect.
  void set_scales(std::span<double> scales) const;

private:
  struct Cell {
    unsigned index;
    bool wet;
    std::array<unsigned, 4> entries;
    Eigen::Matrix4d storage = Eigen::Matrix4d::Zero();
    Eigen::Matrix4d conductance = Eigen::Matrix4d::Zero();
    Eigen::Matrix2d mobility = Eigen::Matrix2d::Zero();
    double area = 0;
    double compliance = 0;

    Eigen::Vector4d pressures(std::span<const double> vector) const {
      return {vector[entries[0]], vector[entries[1]], vector[entries[2]], vector[entries[3]]};
    }
  };

  void integrate(Cell &cell, const Skeleton::Cell &soil, const Properties &water) const;
  void integrate_conductance(Cell &cell, std::span<const PlaneVector> strains) const;

  const fem::Elements &elements_;
  std::vector<Cell> cells_;
  /// The corners' shape functions at each point of a cell.
  std::vector<Eigen::Vector4d> shapes_;
  /// The share of Δt that counts at the step's end, and that of the last step's seepage.
  double flow_time_ = 0;
  double memory_ = 0;
  mutable std::vector<double> matrix_;
};

} // namespace argil::analysis
