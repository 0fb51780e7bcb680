#include "study/results.h"

#include "input/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace argil::apps::study {
namespace {

using Cell = output::Table::Cell;

constexpr std::size_t max_notices = 20;

Cell cell_of(const Value &value) {
  return value.amount ? Cell(value.amount->number) : Cell(value.text);
}

/// Begins a row with the case's number, its variables and its status.
std::vector<Cell> row_of(const Plan &plan, const Record &record) {
  std::vector<Cell> row = {static_cast<double>(record.index + 1)};
  for (const Value &value : plan.variables.values(record.index, record.number(found_name)))
    row.push_back(cell_of(value));
  row.emplace_back(record.status);
  return row;
}

/// Texts that differ only in their numbers, and the cases that have them.
class Notices {
public:
  void add(const std::string &text, std::size_t index) {
    std::string wording = text;
    std::erase_if(wording, [](char letter) {
      return std::string_view("0123456789.-+e").find(letter) != std::string_view::npos;
    });
    const auto [place, is_new] = places_.try_emplace(wording, notices_.size());
    if (is_new)
      notices_.push_back({text, {}, false});
    Notice &notice = notices_[place->second];
    notice.differs = notice.differs || text != notice.text;
    if (notice.cases.empty() || notice.cases.back() != index + 1)
      notice.cases.push_back(index + 1);
  }

  std::vector<std::string> texts(const Plan &plan) const {
    std::vector<std::string> all;
    for (const Notice &notice : notices_) {
      if (all.size() == max_notices) {
        all.push_back(fmt::format("There are {} more kinds.", notices_.size() - max_notices));
        break;
      }
      all.push_back(fmt::format("{}: {}", heading(notice, plan), notice.text));
    }
    return all;
  }

private:
  struct Notice {
    std::string text;
    std::vector<std::size_t> cases;
    bool differs;
  };

  static std::string heading(const Notice &notice, const Plan &plan) {
    const std::vector<std::size_t> &cases = notice.cases;
    if (cases.size() == 1) {
      const std::string values = plan.variables.describe(cases[0] - 1);
      return fmt::format("Case {}{}", cases[0], values.empty() ? "" : fmt::format(" ({})", values));
    }
    const std::string first = notice.differs ? fmt::format(", as in case {}", cases[0]) : "";
    if (cases.size() == plan.size)
      return fmt::format("All cases{}", first);
    std::vector<std::string> numbers;
    for (std::size_t i = 0; i < std::min<std::size_t>(cases.size(), 10); ++i)
      numbers.push_back(std::to_string(cases[i]));
    const std::size_t more = cases.size() - numbers.size();
    return fmt::format("Cases {}{}{}", input::join(numbers),
                       more > 0 ? fmt::format(" and {} more", more) : "", first);
  }

  std::map<std::string, std::size_t> places_;
  std::vector<Notice> notices_;
};

} // namespace

std::string label_of(std::string_view result) {
  std::string label = input::replace_all(result, "_", " ");
  if (!label.empty() && label[0] >= 'a' && label[0] <= 'z')
    label[0] = static_cast<char>(label[0] - 'a' + 'A');
  return label;
}

std::string with_error(double value, double error) {
  if (std::isinf(value))
    return "without bound";
  if (error <= 0)
    return fmt::format("{:.6g}", value);
  const int decimals = std::clamp(1 - static_cast<int>(std::floor(std::log10(error))), 0, 15);
  const double unit = std::pow(10.0, -decimals);
  return fmt::format("{0:.{2}f} ± {1:.{2}f}", value, std::ceil(error / unit) * unit, decimals);
}

Results::Results(const Plan &plan, std::vector<Record> all) : plan(plan), records(std::move(all)) {
  const std::string wanted(plan.variables.goal ? found_name : plan.result);
  for (const Record &record : records) {
    if (record.status == status::ok && shown.empty())
      shown = record.main_result();
    if (!wanted.empty() && record.number(wanted)) {
      for (const auto &[name, cell] : record.results)
        if (&cell == record.find(wanted))
          shown = name;
      break;
    }
  }
  label = plan.variables.goal ? plan.variables.sought().label() : label_of(shown);
}

output::Table Results::table() const {
  std::vector<std::string> names;
  for (const Record &record : records)
    for (const auto &[name, cell] : record.results)
      if (std::find(names.begin(), names.end(), name) == names.end())
        names.push_back(name);
  std::stable_partition(names.begin(), names.end(), [](const std::string &name) {
    return !name.starts_with("mesh.") && !name.starts_with("levels.");
  });

  output::Table table{{"case", "status"}};
  table.columns.insert(table.columns.end(), names.begin(), names.end());
  table.columns.insert(table.columns.end(), {"message", "warnings"});
  std::vector<std::string> headings;
  for (const Variable &variable : plan.variables.all) {
    const bool taken = std::count(table.columns.begin(), table.columns.end(), variable.name) > 0;
    headings.push_back(variable.key.empty() ? variable.name + (taken ? " (label)" : "")
                                            : variable.key);
  }
  table.columns.insert(table.columns.begin() + 1, headings.begin(), headings.end());

  for (const Record &record : records) {
    std::vector<Cell> &row = table.rows.emplace_back(row_of(plan, record));
    for (const std::string &name : names) {
      const Cell *cell = record.find(name);
      row.push_back(cell ? *cell : Cell(""));
    }
    row.emplace_back(record.message);
    row.emplace_back(input::join(record.warnings, " | "));
  }
  return table;
}

output::Table Results::short_table(std::size_t max_rows) const {
  const bool has_result = !shown.empty();
  output::Table table{{"Case"}};
  for (const Variable &variable : plan.variables.all)
    table.columns.push_back(variable.label());
  table.columns.emplace_back("Status");
  if (has_result)
    table.columns.push_back(plan.variables.goal ? "Found, with its error" : label);
  table.columns.emplace_back("Warnings");
  for (const Record &record : std::span(records).first(std::min(max_rows, records.size()))) {
    std::vector<Cell> &row = table.rows.emplace_back(row_of(plan, record));
    const std::optional<double> result = record.number(shown);
    if (has_result)
      row.emplace_back(result ? with_error(*result, record.error_of(shown)) : "");
    row.emplace_back(record.warnings.empty() ? "" : std::to_string(record.warnings.size()));
  }
  return table;
}

std::vector<std::string> Results::failures() const {
  Notices notices;
  for (const Record &record : records)
    if (!record.message.empty())
      notices.add(record.message, record.index);
  return notices.texts(plan);
}

std::vector<std::string> Results::warnings() const {
  Notices notices;
  for (const Record &record : records) {
    for (const std::string &warning : record.warnings)
      notices.add(warning, record.index);
    if (record.status != status::ok)
      continue;
    if (plan.keeps_fields[record.index] && !record.has_fields)
      notices.add("The fields could not be kept. Try again with --resume.", record.index);
    if (!plan.result.empty() && !record.find(plan.result))
      notices.add(fmt::format("There is no result \"{}\". Set Study/Result to one of these, and "
                              "draw the report again with --resume: {}.",
                              plan.result, record.result_names()),
                  record.index);
  }
  return notices.texts(plan);
}

std::size_t Results::count(std::string_view status) const {
  return std::count_if(records.begin(), records.end(),
                       [&](const Record &record) { return record.status == status; });
}

} // namespace argil::apps::study
