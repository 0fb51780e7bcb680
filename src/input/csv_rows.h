#pragma once

#include "input/csv.h"

namespace argil::input {

/// Tab, semicolon, bar, comma or space: the first that divides most of the lines.
/// A line end stands for a table of one column.
char find_separator(std::string_view text);

/// The rows that are not empty and not comments.
std::vector<CsvTable::Row> split_rows(std::string_view text, char separator,
                                      const std::string &file);

} // namespace argil::input
