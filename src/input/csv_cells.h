#pragma once

#include "input/csv.h"

/// What the cells of a table show of its layout.
namespace argil::input::csv {

using Row = CsvTable::Row;

/// Digits and marks with no unit. An exponent may follow.
bool is_bare_number(std::string_view cell);

/// With or without a unit.
bool is_number(std::string_view typed);

/// Whether its one mark could stand between thousands: "1,250", but not "0,125" or "1,25".
bool could_be_thousands(std::string_view number);

bool has_number(const Row &row);

/// A title, or a line such as "Date:, 2020".
bool is_caption(const Row &row);

/// The first of the widest rows without numbers, if no row as wide has numbers before it.
std::optional<std::size_t> find_header(const std::vector<Row> &rows);

/// "kPa" from "[kPa]", and nothing from "-".
std::string unit_from(std::string_view text);

/// "q (kPa)", "q [kPa]", "q / kPa", "q, kPa", "q in kPa" and "q_kPa".
CsvTable::Column column_from(const std::string &heading);

bool is_row_of_units(const Row &row);

} // namespace argil::input::csv
