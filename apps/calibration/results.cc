#include "calibration/results.h"

#include "input/text.h"
#include "material/laboratory/least_squares.h"
#include "material/laboratory/specimen.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <map>

namespace argil::apps {
namespace {

using namespace material;
using output::Chart, output::Series, output::Table;
using Style = Series::Style;
using Tests = std::span<const Measurement>;

/// As many as there are colours.
constexpr std::size_t max_groups = 8;

std::string method_of(const Fit &fit) {
  return fit.closed_form ? "closed form" : "least squares";
}

std::string section_text(const std::string &name, const Fit &fit) {
  std::size_t width = 0;
  for (const auto &[key, value] : fit.lines)
    width = std::max(width, key.size());
  const auto escaped = [](const std::string &text) { return input::replace_all(text, "#", "\\#"); };
  std::string text = fmt::format(
      "# Fitted to {} tests by {}, with a misfit of {:.2f} % (root mean square).\n"
      "# A slope needs a unit weight too, and the other applications elastic constants.\n"
      "subsection Material {}\n",
      fit.fitted.size(), method_of(fit), 100 * fit.rms_misfit, escaped(name));
  for (const auto &[key, value] : fit.lines) {
    const bool assumed =
        std::ranges::count(fit.parameters, key, &Parameter::key) > 0 &&
        std::ranges::none_of(fit.parameters, [&, &key = key](const Parameter &other) {
          return other.key == key && other.determined;
        });
    text += fmt::format("  set {:<{}} = {}{}\n", key, width, escaped(value),
                        assumed ? "  # Assumed, not fitted." : "");
  }
  return text + "end\n";
}

/// One way to look at the tests: against one variable, in groups that share the other two.
struct View {
  const char *id;
  const char *label;
  double Measurement::*variable;
  std::string (*group_name)(const Measurement &);
};

void chart_view(Run &run, const View &view, const Candidate &candidate, const Fit &fit,
                Tests tests) {
  std::map<std::string, std::vector<Measurement>> groups;
  for (const Measurement &test : tests)
    groups[view.group_name(test)].push_back(test);
  std::erase_if(groups, [&](const auto &group) {
    const auto [least, most] = std::ranges::minmax(group.second, {}, view.variable);
    return least.*view.variable == most.*view.variable;
  });
  if (groups.empty() || groups.size() > max_groups)
    return;
  Chart chart{view.id, fmt::format("The fitted curves and the tests, against {}", view.label),
              view.label, "q"};
  const double most_p = std::ranges::max(tests, {}, &Measurement::p).p;
  const double end = view.variable == &Measurement::alpha ? 90
                     : view.variable == &Measurement::b   ? 1
                                                          : 1.1 * most_p;
  for (const auto &[name, members] : groups) {
    const int colour = static_cast<int>(chart.series.size() / 2);
    Series measured{"", {}, Style::markers, colour}, curve{name, {}, Style::line, colour};
    for (const Measurement &test : members)
      measured.points.push_back({test.*view.variable, test.q});
    std::vector<Measurement> samples(61, members[0]);
    for (std::size_t step = 0; step < samples.size(); ++step)
      samples[step].*view.variable = end * step / 60;
    const std::vector<double> deviators = candidate.predict(fit.parameters, samples);
    for (std::size_t step = 0; step < samples.size(); ++step)
      curve.points.push_back({samples[step].*view.variable, deviators[step]});
    chart.series.insert(chart.series.end(), {curve, measured});
  }
  run.report.chart(chart);
}

std::string at_pressure(const Measurement &test) {
  return test.p > 0 ? fmt::format(", p = {:.4g}", test.p) : "";
}

const std::array<View, 3> views = {
    {{"fit-alpha", "α (degrees)", &Measurement::alpha,
      [](const Measurement &test) {
        return fmt::format("b = {:.3g}{}", test.b, at_pressure(test));
      }},
     {"fit-b", "b", &Measurement::b,
      [](const Measurement &test) {
        return fmt::format("α = {:.3g}°{}", test.alpha, at_pressure(test));
      }},
     {"fit-p", "p", &Measurement::p, [](const Measurement &test) {
        return fmt::format("b = {:.3g}, α = {:.3g}°", test.b, test.alpha);
      }}}};

void show_parameters(Run &run, const Fit &fit) {
  Table table{{"Key", "Value", "Standard error", "Source"}};
  run.summary["parameters"] = Json::object();
  run.summary["undetermined"] = Json::array();
  for (const Parameter &parameter : fit.parameters) {
    const auto same = [&](const Parameter &other) { return other.key == parameter.key; };
    Json &entry = run.summary["parameters"][parameter.key];
    std::string name = parameter.key;
    if (parameter.argument) {
      entry[fmt::format("{}", *parameter.argument)] = parameter.value;
      name += fmt::format(" at {}°", *parameter.argument);
    } else if (std::ranges::count_if(fit.parameters, same) > 1) {
      entry.push_back(parameter.value);
      name += fmt::format(" {}", entry.size());
    } else {
      entry = parameter.value;
    }
    if (!parameter.determined)
      run.summary["undetermined"].push_back(name);
    table.rows.push_back({name, parameter.value, parameter.standard_error.value_or(std::nan("")),
                          parameter.determined ? method_of(fit) : "assumed"});
  }
  run.report.table(table);
}

void show_residuals(Run &run, const Fit &fit, Tests tests) {
  Table table{{"line", "p", "b", "alpha", "q", "fitted_q", "misfit", "friction_angle",
               "fitted_friction_angle"}};
  Series points{"tests", {}, Style::markers};
  for (std::size_t row = 0; row < tests.size(); ++row) {
    const Measurement &test = tests[row];
    const auto angle = [&](double q) {
      return test.p > 0 ? StressMeasures(stress_from(test.p, q, test.b, 0, 0)).friction_angle
                        : std::nan("");
    };
    table.rows.push_back({1.0 * test.line, test.p, test.b, test.alpha, test.q, fit.fitted[row],
                          fit.fitted[row] / test.q - 1, angle(test.q), angle(fit.fitted[row])});
    points.points.push_back({test.q, fit.fitted[row]});
  }
  const auto [least, most] = std::ranges::minmax(tests, {}, &Measurement::q);
  run.report.chart({"fit",
                    "The fit against the data",
                    "Measured q",
                    "Fitted q",
                    {points,
                     {"equal",
                      {{0.95 * least.q, 0.95 * least.q}, {1.05 * most.q, 1.05 * most.q}},
                      Style::dashed,
                      7}}});
  run.report.heading("Residuals");
  run.report.table(table);
  if (run.folder)
    run.folder->write("residuals.csv", table.csv());
}

} // namespace

void show_fit(Run &run, const std::string &material_name, const Candidate &candidate,
              const Fit &fit, Tests tests) {
  run.summary["model"] = fit.model;
  run.summary["method"] = method_of(fit);
  run.summary["tests"] = tests.size();
  run.summary["rms_misfit"] = fit.rms_misfit;
  run.summary["greatest_misfit"] = fit.greatest_misfit;
  run.summary["convex"] = fit.convex;
  for (const std::string &warning : fit.warnings)
    run.warn(warning);
  const std::string text = section_text(material_name, fit);
  run.say(text);
  if (run.folder)
    run.folder->write("material.prm", text);
  run.report.headline(
      fmt::format("{} fits the {} tests to {:.2f} % (root mean square), and to {:.2f} % at worst",
                  fit.model, tests.size(), 100 * fit.rms_misfit, 100 * fit.greatest_misfit));
  run.report.heading("The section to paste");
  run.report.preformatted(text);
  show_parameters(run, fit);
  if (fit.determined_count() >= tests.size())
    run.report.paragraph(
        "There are as many parameters as tests, so the fit is exact and no test checks it.");
  for (const View &view : views)
    chart_view(run, view, candidate, fit, tests);
  show_residuals(run, fit, tests);
}

void show_ranking(Run &run, const std::string &material_name, const std::vector<Fit> &fits) {
  Table table{{"model", "rms_misfit", "greatest_misfit", "fitted_parameters", "method", "convex"}};
  std::string sections;
  for (const Fit &fit : fits) {
    table.rows.push_back({fit.model, fit.rms_misfit, fit.greatest_misfit,
                          1.0 * fit.determined_count(), method_of(fit), fit.convex ? "yes" : "no"});
    run.summary["ranking"].push_back({{"model", fit.model},
                                      {"rms_misfit", fit.rms_misfit},
                                      {"greatest_misfit", fit.greatest_misfit},
                                      {"fitted_parameters", fit.determined_count()},
                                      {"convex", fit.convex}});
    run.say(fmt::format("{:<28} misfit {:6.2f} %, {} fitted{}", fit.model, 100 * fit.rms_misfit,
                        fit.determined_count(), fit.convex ? "" : ", not convex"));
    sections += section_text(material_name, fit) + "\n";
  }
  if (fits.size() > 1 && fits[1].rms_misfit - fits[0].rms_misfit < 1e-4)
    run.warn(fmt::format(
        "The tests cannot tell {} from {}, so the ranking is no reason to prefer either.",
        fits[0].model, fits[1].model));
  run.report.heading("The criteria, best first");
  run.report.table(table);
  if (run.folder) {
    run.folder->write("ranking.csv", table.csv());
    run.folder->write("ranking.txt", sections);
  }
}

} // namespace argil::apps
