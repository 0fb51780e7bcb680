#include "output/table.h"

#include "input/text.h"
#include "output/escape.h"

#include <fmt/core.h>

#include <cmath>

namespace argil::output {
namespace {

std::string print(const Table::Cell &cell, int digits, std::string (*escape)(std::string_view)) {
  if (const double *number = std::get_if<double>(&cell))
    return std::isfinite(*number) ? fmt::format("{:.{}g}", *number, digits) : "";
  return escape(std::get<std::string>(cell));
}

} // namespace

std::string Table::csv() const {
  std::string text;
  const auto add_line = [&](const auto &cells) {
    std::vector<std::string> fields;
    fields.reserve(cells.size());
    for (const auto &cell : cells)
      fields.push_back(print(cell, 12, escape_csv));
    text.append(input::join(fields, ",")).append("\n");
  };
  add_line(columns);
  for (const auto &row : rows)
    add_line(row);
  return text;
}

std::string Table::html() const {
  std::string text = "<div class=\"table\"><table><tr>";
  for (const std::string &column : columns)
    text += fmt::format("<th>{}</th>", escape_markup(column));
  for (const auto &row : rows) {
    text += "</tr>\n<tr>";
    for (const Cell &cell : row)
      text += fmt::format("<td>{}</td>", print(cell, 6, escape_markup));
  }
  return text.append("</tr></table></div>\n");
}

} // namespace argil::output
