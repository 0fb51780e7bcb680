#include "study/record.h"

#include "input/text.h"

#include <boost/crc.hpp>
#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <cmath>
#include <set>

namespace argil::apps::study {
namespace {

using Json = nlohmann::ordered_json;
using Cell = output::Table::Cell;

constexpr double infinity = std::numeric_limits<double>::infinity();

Cell cell_of(const Json &value) {
  if (value.is_null())
    return std::nan("");
  if (value.is_number())
    return value.get<double>();
  return value.is_string() ? value.get<std::string>() : value.dump();
}

/// Of a list of objects, those that have a name are taken, or else the last.
void flatten(const std::string &name, const Json &value, Record &record) {
  if (value.is_object()) {
    for (const auto &[key, member] : value.items())
      if (key != "name")
        flatten(fmt::format("{}.{}", name, key), member, record);
  } else if (value.is_array()) {
    for (const Json &entry : value)
      if (entry.is_object() && (entry.contains("name") || &entry == &value.back()))
        flatten(fmt::format("{}.{}", name, entry.value("name", "last")), entry, record);
  } else {
    record.results.emplace_back(name, cell_of(value));
  }
}

} // namespace

void Record::take(const Json &summary) {
  // Costs are left out, so that the table is the same however the study was run.
  static const std::set<std::string_view> skipped = {"version", "format_version", "status",
                                                     "message", "wall_time",      "timings",
                                                     "ranks",   "warnings"};
  if (!summary.is_object())
    return;
  for (const auto &[key, value] : summary.items())
    if (!skipped.contains(key) && !key.ends_with("_memory"))
      flatten(key, value, *this);
  warnings = summary.value("warnings", warnings);
}

const Cell *Record::find(std::string_view name) const {
  for (const auto &[known, cell] : results)
    if (known == name)
      return &cell;
  const std::string spelling = input::replace_all(input::fold(name), " ", "_");
  for (const auto &[known, cell] : results)
    if (input::replace_all(input::fold(known), " ", "_") == spelling)
      return &cell;
  return nullptr;
}

std::optional<double> Record::number(std::string_view name) const {
  const Cell *cell = find(name);
  const double *value = std::get_if<double>(cell);
  if (status != status::ok || !value)
    return std::nullopt;
  if (!std::isnan(*value))
    return *value;
  return cell == find(factor_name) ? std::optional(infinity) : std::nullopt;
}

double Record::error_of(std::string_view name) const {
  const Cell *cell = find(name);
  if (cell == find(found_name))
    return number(found_error_name).value_or(0);
  const double error = number("error_estimate").value_or(0);
  const double factor = number(factor_name).value_or(0);
  if (cell == find("stability_number") && factor > 0)
    return number(name).value_or(0) * error / factor;
  return cell == find(factor_name) ? error : 0;
}

std::string Record::main_result() const {
  if (find(factor_name))
    return std::string(factor_name);
  for (const auto &[name, cell] : results)
    if (std::holds_alternative<double>(cell) && !name.starts_with("mesh."))
      return name;
  return "";
}

std::string Record::result_names() const {
  std::vector<std::string> names;
  for (const auto &[name, cell] : results)
    if (std::holds_alternative<double>(cell))
      names.push_back(name);
  return input::join(names);
}

std::string Record::serialize() const {
  Json line = {{"index", index},           {"status", status},       {"message", message},
               {"warnings", warnings},     {"fields", has_fields},   {"seconds", seconds},
               {"results", Json::array()}, {"trials", Json::array()}};
  for (const auto &[name, cell] : results)
    line["results"].push_back(
        Json::array({name, std::visit([](const auto &value) { return Json(value); }, cell)}));
  for (const auto &[value, result, error] : trials)
    line["trials"].push_back({value, result, error});
  return line.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Record Record::parse(std::string_view line) {
  const Json stored = Json::parse(line);
  Record record{.index = stored.at("index"),
                .status = stored.at("status"),
                .message = stored.at("message"),
                .warnings = stored.at("warnings"),
                .has_fields = stored.at("fields"),
                .seconds = stored.at("seconds")};
  for (const Json &result : stored.at("results"))
    record.results.emplace_back(result.at(0).get<std::string>(), cell_of(result.at(1)));
  for (const Json &trial : stored.at("trials"))
    record.trials.push_back(
        {trial.at(0), trial.at(1).is_null() ? infinity : trial.at(1).get<double>(), trial.at(2)});
  return record;
}

std::string checksum(std::string_view bytes) {
  boost::crc_optimal<64, 0x42F0E1EBA9EA3693, ~0ULL, ~0ULL, true, true> sum;
  sum.process_bytes(bytes.data(), bytes.size());
  return fmt::format("{:016x}", sum.checksum());
}

} // namespace argil::apps::study
