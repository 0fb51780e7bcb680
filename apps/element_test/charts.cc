#include "element_test/charts.h"

#include "material/angles.h"
#include "material/frame.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace argil::apps {
namespace {

using namespace material;
using output::Chart, output::Series, output::Table;
using std::numbers::sqrt2;

const Kelvin identity(1, 1, 1, 0);

void write(Run &run, const std::string &name, const Table &table) {
  if (run.folder)
    run.folder->write(name, table.csv());
}

/// One column of a table against another.
Series series_of(std::string name, const Table &table, std::string_view x, std::string_view y) {
  const auto column = [&](std::string_view title) {
    return std::find(table.columns.begin(), table.columns.end(), title) - table.columns.begin();
  };
  Series series{std::move(name), {}};
  for (const auto &row : table.rows)
    series.points.push_back(
        {std::get<double>(row.at(column(x))), std::get<double>(row.at(column(y)))});
  return series;
}

Table curve_of(const Path &path, const Kelvin &confining) {
  Table curve{{"strain", "p", "q", "b", "friction_angle", "volumetric_strain", "pore_pressure",
               "kappa", "stress_xx", "stress_yy", "stress_zz", "stress_xy", "strain_xx",
               "strain_yy", "strain_zz", "strain_xy"}};
  for (const auto &[driving, strain, stress, kappa] : path.points) {
    const StressMeasures measures(stress);
    curve.rows.push_back({driving, measures.p, measures.q, measures.b, measures.friction_angle,
                          strain.dot(identity), confining.dot(path.points[0].stress - stress),
                          kappa, stress[0], stress[1], stress[2], stress[3] / sqrt2, strain[0],
                          strain[1], strain[2], strain[3] / sqrt2});
  }
  return curve;
}

/// The section through the principal axes of the stress, seen along the pressure axis.
void show_section(Run &run, const StrengthState &at, double p) {
  const KelvinMatrix to = alignment(radians(at.model.traits().bedding_angle));
  const Aligned stress = to * at.stress;
  const double twice_alpha =
      stress.segment<2>(1).norm() > 1e-9 * stress.norm() ? std::atan2(stress[2], stress[1]) : 0;
  const Aligned in_plane(0, std::cos(twice_alpha), std::sin(twice_alpha), 0);
  // Compression along the greater stress in the plane points up, and that along z to the lower
  // left.
  const Aligned up = std::numbers::sqrt3 / 2 * in_plane - Aligned::UnitW() / 2;
  const Aligned right = -in_plane / 2 - std::numbers::sqrt3 / 2 * Aligned::UnitW();

  Table table{{"lode_angle", "q", "x", "y"}};
  double reach = 0;
  for (int angle = 0; angle <= 360; angle += 2) {
    const double x = std::sin(radians(angle)), y = std::cos(radians(angle));
    const Kelvin ray = to.transpose() * (hydrostatic(p) + x * right + y * up);
    const double q = at.model.yield_deviator(at.position, ray, at.kappa).value_or(0);
    table.rows.push_back({1.0 * angle, q, q * x, q * y});
    reach = std::max(reach, 1.1 * q);
  }
  write(run, "section.csv", table);
  const double side = reach * std::numbers::sqrt3 / 2, alpha = std::abs(degrees(twice_alpha) / 2);
  using Style = Series::Style;
  run.report.chart(
      {.id = "section",
       .title =
           fmt::format("Deviatoric section at p = {:.4g}. The distance from the centre is q.", p),
       .x_label = "q sinθ",
       .y_label = "q cosθ",
       .series = {series_of("yield surface", table, "x", "y"),
                  {"peak",
                   {{deviator_scale * stress.dot(right), deviator_scale * stress.dot(up)}},
                   Style::markers},
                  {fmt::format("σ at {:.0f}° to n", alpha), {{0, 0}, {0, reach}}, Style::dashed, 6},
                  {fmt::format("σ at {:.0f}° to n", 90 - alpha),
                   {{0, 0}, {side, -reach / 2}},
                   Style::dashed,
                   2},
                  {"σzz", {{0, 0}, {-side, -reach / 2}}, Style::dashed, 7}},
       .equal_axes = true});
}

} // namespace

void show_path(Run &run, const Path &path, const Kelvin &confining, const std::string &strain_name,
               const StrengthState &peak) {
  const Table curve = curve_of(path, confining);
  write(run, "curve.csv", curve);
  run.report.chart({"stress-strain",
                    "Stress against strain",
                    strain_name,
                    "Stress",
                    {series_of("q", curve, "strain", "q"), series_of("p", curve, "strain", "p")}});
  if (confining.isZero()) {
    run.report.chart({"volume",
                      "Volume change. Compression is positive.",
                      strain_name,
                      "Volumetric strain",
                      {series_of("", curve, "strain", "volumetric_strain")}});
  } else {
    run.report.chart({"pore-pressure",
                      "Excess pore pressure",
                      strain_name,
                      "Pore pressure",
                      {series_of("", curve, "strain", "pore_pressure")}});
  }

  Chart chart{
      "stress-path", "Effective stress path", "p", "q", {series_of("path", curve, "p", "q")}};
  Series meridian{"yield, in the direction of the peak", {}, Series::Style::dashed};
  double reach = 0;
  for (const auto &[p, q] : chart.series[0].points)
    reach = std::max({reach, 1.2 * p, q / 2});
  const Kelvin deviator = peak.stress - peak.stress.dot(identity) / 3 * identity;
  for (int step = 0; step <= 60; ++step) {
    const double p = reach * step / 60;
    if (const auto q =
            peak.model.yield_deviator(peak.position, deviator + p * identity, peak.kappa))
      meridian.points.push_back({p, *q});
  }
  if (!meridian.points.empty())
    chart.series.push_back(meridian);
  run.report.chart(chart);
}

void show_strength(Run &run, const StrengthState &at) {
  if (at.model.yield_deviator(at.position, at.stress, at.kappa).value_or(0) <= 0)
    return;
  const double p = StressMeasures(at.stress).p;
  show_section(run, at, p);
  Table table{{"p", "b", "alpha", "q", "friction_angle"}};
  Chart by_alpha{"strength-alpha", fmt::format("Strength against α at p = {:.4g}", p),
                 "α (degrees)", "q"};
  Chart by_b{"strength-b", fmt::format("Strength against b at p = {:.4g}", p), "b", "q"};
  for (int alpha = 0; alpha <= 90; alpha += 30)
    by_b.series.push_back({fmt::format("α = {}°", alpha), {}});
  for (int step = 0; step <= 20; ++step) {
    const double b = step / 20.0;
    Series series{fmt::format("b = {}", b), {}};
    for (int alpha = 0; alpha <= 90; alpha += 3) {
      const Kelvin ray = stress_from(p, 1, b, alpha, at.model.traits().bedding_angle);
      const double q = at.model.yield_deviator(at.position, ray, at.kappa).value_or(0);
      table.rows.push_back(
          {p, b, 1.0 * alpha, q, StressMeasures(stress_from(p, q, b, alpha, 0)).friction_angle});
      series.points.push_back({1.0 * alpha, q});
      if (alpha % 30 == 0)
        by_b.series[alpha / 30].points.push_back({b, q});
    }
    if (step % 10 == 0)
      by_alpha.series.push_back(series);
  }
  write(run, "strength.csv", table);
  run.report.chart(by_alpha);
  run.report.chart(by_b);
}

void show_moduli(Run &run, const Moduli &moduli) {
  const Table table{{"Ev", "Eh", "Gvh", "Ghh", "nu_vh", "nu_hh"},
                    {{moduli.young_v, moduli.young_h, moduli.shear_vh, moduli.shear_hh,
                      moduli.poisson_vh, moduli.poisson_hh}}};
  for (std::size_t column = 0; column < table.columns.size(); ++column)
    run.summary["moduli"][table.columns[column]] = std::get<double>(table.rows[0][column]);
  write(run, "moduli.csv", table);
  run.report.table(table);

  Table envelope{{"probe_angle", "horizontal", "vertical"}};
  for (int angle = 0; angle <= 360; angle += 3) {
    const double sideways = std::cos(radians(angle)) / sqrt2;
    const Kelvin rate = moduli.stiffness * Kelvin(sideways, std::sin(radians(angle)), sideways, 0);
    envelope.rows.push_back({1.0 * angle, sqrt2 * rate[0], rate[1]});
  }
  write(run, "envelope.csv", envelope);
  run.report.chart({.id = "envelope",
                    .title = "Response envelope: the stress for a unit strain in each direction of "
                             "the triaxial plane",
                    .x_label = "√2 Δσh / |Δε|",
                    .y_label = "Δσv / |Δε|",
                    .series = {series_of("", envelope, "horizontal", "vertical")},
                    .equal_axes = true});
}

} // namespace argil::apps
