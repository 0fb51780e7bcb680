#include "staged/curves.h"

#include "geometry/plane.h"
#include "input/text.h"

#include <fmt/core.h>

namespace argil::apps {
namespace {

using analysis::Probes;
using analysis::Simulation;
using Row = std::span<const double>;

constexpr input::Scope line_scope{"Line *", "Application = staged"};
const input::Key position{{"Point *", "Application = staged"},
                          "Position",
                          input::point(),
                          input::required,
                          "Its state goes into points.csv after every step."};
const input::Key from{line_scope, "From", input::point(), input::required,
                      "The state along the line goes into lines.csv with every frame."};
const input::Key to{line_scope, "To", input::point(), input::required, "Its other end."};
const input::Key samples{line_scope, "Points", input::integer(2, 10'000), "101",
                         "So many, evenly spaced. Those outside the ground are left blank."};
constexpr std::size_t max_places = 100'000;
/// More would bury the report. The CSV files hold all.
constexpr std::size_t max_charted = 6;

/// Every row begins with these, and its values follow.
enum Column { stage_column, step_column, time_column, progress_column, item_column, first_value };
constexpr std::size_t probe_width = first_value + Probes::columns.size();

output::Table
table_of(const Simulation &simulation, const std::vector<Row> &rows, const char *item,
         const std::vector<std::string> &values,
         const std::function<std::vector<output::Table::Cell>(std::size_t)> &describe) {
  output::Table table{{"stage", "step", "time", "progress", item}};
  table.columns.insert(table.columns.end(), values.begin(), values.end());
  for (const Row row : rows) {
    auto &cells = table.rows.emplace_back(row.begin(), row.begin() + item_column);
    cells[stage_column] = simulation.plan().stages[static_cast<std::size_t>(row[0])].name;
    std::ranges::move(describe(static_cast<std::size_t>(row[item_column])),
                      std::back_inserter(cells));
    cells.insert(cells.end(), row.begin() + first_value, row.end());
  }
  return table;
}

void add_point(output::Series &series, double x, double y) {
  if (std::isfinite(x) && std::isfinite(y))
    series.points.push_back({x, y});
}

/// Of the y of all series.
double spread(const output::Chart &chart) {
  double low = std::numeric_limits<double>::infinity();
  double high = -low;
  for (const output::Series &series : chart.series)
    for (const auto &point : series.points) {
      low = std::min(low, point[1]);
      high = std::max(high, point[1]);
    }
  return high - low;
}

/// Displacement, pore pressure and plastic strain, by their places among the probes' columns.
const std::vector<std::pair<unsigned, std::string>> charted = {
    {0, "Displacement x"}, {1, "Displacement y"}, {2, "Pore pressure"}, {7, "Plastic strain"}};

} // namespace

Curves::Curves(input::Section &root, const analysis::Plan &plan) {
  for (const analysis::Stage &stage : plan.stages)
    for (const analysis::BoundaryAction &action : stage.boundaries)
      if (std::ranges::none_of(boundaries_, [&](const std::string &known) {
            return input::same_name(known, action.name);
          }))
        boundaries_.push_back(action.name);
  for (input::Section *point : root.subsections("Point")) {
    points_.push_back({point->name(), point->location(position), point_places_.size(), 1});
    point_places_.push_back(point->get(position));
  }
  for (input::Section *line : root.subsections("Line")) {
    const mesh::Point start = line->get(from);
    const mesh::Point end = line->get(to);
    const std::size_t count = line->get(samples);
    if (line_places_.size() + count > max_places)
      line->fail(samples, fmt::format("the lines pass the limit of {} points in all. Give fewer.",
                                      max_places));
    lines_.push_back({line->name(), line->location(from), line_places_.size(), count});
    for (std::size_t index = 0; index < count; ++index)
      line_places_.push_back(plane::between(start, end, index / (count - 1.0)));
  }
}

void Curves::prepare(const Simulation &simulation) {
  const auto require = [](const Probes &probes, const std::vector<Gauge> &gauges,
                          const char *kind) {
    const std::vector<bool> found = probes.found();
    for (const auto &[name, location, first, count] : gauges)
      if (std::count(found.begin() + first, found.begin() + first + count, true) == 0)
        throw input::InputError(location,
                                fmt::format("{} {} at {} lies outside the mesh. Check its "
                                            "coordinates and their units.",
                                            kind, name, plane::describe(probes.places()[first])));
  };
  require(point_probes_.emplace(simulation.strain(), point_places_), points_, "Point");
  require(line_probes_.emplace(simulation.strain(), line_places_), lines_, "Line");
}

void Curves::observe(Simulation &simulation, bool output_due) const {
  const analysis::State &state = simulation.state();
  const auto note = [&](const char *name, std::size_t item, Row values) {
    std::vector<double> &table = simulation.record().tables[name];
    table.insert(table.end(), {static_cast<double>(simulation.stage_index()),
                               static_cast<double>(state.control.steps), simulation.time(),
                               state.control.progress, static_cast<double>(item)});
    table.insert(table.end(), values.begin(), values.end());
  };
  const auto note_all = [&](const char *name, const Probes &probes) {
    const std::vector<Probes::Values> values = probes.read(simulation.model(), state);
    for (std::size_t index = 0; index < values.size(); ++index)
      note(name, index, values[index]);
  };
  if (output_due)
    note_all("lines", *line_probes_);
  if (simulation.status() == analysis::Path::Status::stalled)
    return;
  note_all("points", *point_probes_);
  for (std::size_t index = 0; index < boundaries_.size(); ++index) {
    const auto [moved, force] = simulation.loading().read(boundaries_[index], state);
    note("boundaries", index, std::array{moved[0], moved[1], force[0], force[1]});
  }
}

void Curves::conclude_boundaries(Run &run, const Simulation &simulation) const {
  const std::vector<Row> rows = rows_of(simulation.record(), "boundaries", first_value + 4);
  if (run.folder && !rows.empty())
    run.folder->write("boundaries.csv",
                      table_of(simulation, rows, "boundary",
                               {"displacement_x", "displacement_y", "force_x", "force_y"},
                               [&](std::size_t item) {
                                 return std::vector<output::Table::Cell>{boundaries_[item]};
                               })
                          .csv());

  // A chart for each direction in which a boundary does a fair share of the work.
  std::vector<std::array<double, 2>> work(boundaries_.size());
  double most = 0;
  for (const Row row : rows)
    for (unsigned axis = 0; axis < 2; ++axis) {
      double &own = work[static_cast<std::size_t>(row[item_column])][axis];
      own = std::max(own, std::abs(row[first_value + axis] * row[first_value + 2 + axis]));
      most = std::max(most, own);
    }
  for (std::size_t item = 0; item < boundaries_.size(); ++item)
    for (unsigned axis = 0; axis < 2; ++axis) {
      if (work[item][axis] <= 1e-3 * most)
        continue;
      const char letter = axis == 0 ? 'x' : 'y';
      double farthest = 0;
      for (const Row row : rows)
        if (row[item_column] == item && std::abs(row[first_value + axis]) > std::abs(farthest))
          farthest = row[first_value + axis];
      const double sign = farthest < 0 ? -1 : 1;
      const std::string toward = fmt::format("toward {}{}", sign < 0 ? "−" : "+", letter);
      output::Chart chart{fmt::format("force-{}-{}", item, letter),
                          fmt::format("Force on boundary {}", boundaries_[item]),
                          "Mean displacement " + toward, "Force " + toward + ", per thickness"};
      for (const Row row : rows) {
        const auto &stage = simulation.plan().stages[static_cast<std::size_t>(row[stage_column])];
        if (row[item_column] != item || stage.reduces_strength)
          continue;
        if (chart.series.empty() || chart.series.back().name != stage.name)
          chart.series.push_back({stage.name, {}});
        add_point(chart.series.back(), sign * row[first_value + axis],
                  sign * row[first_value + 2 + axis]);
      }
      run.report.chart(chart);
    }
}

void Curves::conclude_points(Run &run, const Simulation &simulation) const {
  const std::vector<Row> rows = rows_of(simulation.record(), "points", probe_width);
  if (run.folder && !rows.empty())
    run.folder->write("points.csv",
                      table_of(simulation, rows, "point",
                               {Probes::columns.begin(), Probes::columns.end()},
                               [&](std::size_t item) {
                                 return std::vector<output::Table::Cell>{points_[item].name};
                               })
                          .csv());
  const std::vector<analysis::Stage> &stages = simulation.plan().stages;
  const bool timed = simulation.time() > 0;
  for (const auto &[column, label] : charted) {
    output::Chart chart{fmt::format("points-{}", Probes::columns[column]), label + " at the points",
                        timed ? "Time (s)" : "Stages done", label};
    for (std::size_t item = 0; item < std::min(points_.size(), 2 * max_charted); ++item) {
      chart.series.push_back({points_[item].name, {}});
      for (const Row row : rows)
        if (row[item_column] == item && !stages[static_cast<std::size_t>(row[0])].reduces_strength)
          add_point(chart.series.back(),
                    timed ? row[time_column]
                          : row[stage_column] + row[progress_column] - (stages[0].initial ? 1 : 0),
                    row[first_value + column]);
    }
    if (spread(chart) > 1e-12)
      run.report.chart(chart);
  }
}

void Curves::conclude_lines(Run &run, const Simulation &simulation) const {
  const std::vector<Row> rows = rows_of(simulation.record(), "lines", probe_width);
  const auto line_of = [&](std::size_t place) -> const Gauge & {
    return *(std::ranges::upper_bound(lines_, place, {}, &Gauge::first) - 1);
  };
  const auto distance = [&](std::size_t place) {
    return plane::distance(line_places_[line_of(place).first], line_places_[place]);
  };
  std::vector<std::string> columns = {"distance", "x", "y"};
  columns.insert(columns.end(), Probes::columns.begin(), Probes::columns.end());
  if (run.folder && !rows.empty())
    run.folder->write(
        "lines.csv", table_of(simulation, rows, "line", columns, [&](std::size_t place) {
                       return std::vector<output::Table::Cell>{line_of(place).name, distance(place),
                                                               line_places_[place][0],
                                                               line_places_[place][1]};
                     }).csv());

  const std::size_t frames = rows.empty() ? 0 : rows.size() / line_places_.size();
  for (std::size_t index = 0; index < std::min(lines_.size(), max_charted); ++index)
    for (const auto &[column, label] : charted) {
      const Gauge &line = lines_[index];
      output::Chart chart{fmt::format("line-{}-{}", index, Probes::columns[column]),
                          fmt::format("{} along line {}", label, line.name), "Distance", label};
      const std::size_t stride = frames / (max_charted + 1) + 1;
      for (std::size_t frame = (frames - 1) % stride; frame < frames; frame += stride) {
        const auto own =
            std::span(rows).subspan(frame * line_places_.size() + line.first, line.count);
        const auto &stage =
            simulation.plan().stages[static_cast<std::size_t>(own[0][stage_column])];
        chart.series.push_back(
            {stage.reduces_strength ? stage.name
             : stage.duration > 0
                 ? fmt::format("t = {:.4g} s", own[0][time_column])
                 : fmt::format("{}, {:.3g} %", stage.name, 100 * own[0][progress_column]),
             {}});
        for (std::size_t place = 0; place < own.size(); ++place)
          add_point(chart.series.back(), distance(line.first + place),
                    own[place][first_value + column]);
      }
      if (spread(chart) > 1e-12)
        run.report.chart(chart);
    }
}

void Curves::conclude(Run &run, const Simulation &simulation) const {
  conclude_boundaries(run, simulation);
  conclude_points(run, simulation);
  conclude_lines(run, simulation);
}

} // namespace argil::apps
