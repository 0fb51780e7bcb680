#pragma once

#include "input/error.h"
#include "input/number.h"

#include <filesystem>

namespace argil::input {

/// Whether a table must name its columns.
enum class CsvHeader { required, optional };

/// A table as a spreadsheet saves it. Titles, comments and empty rows are left out.
/// Every fault is an InputError with the file and the line.
class CsvTable {
public:
  struct Column {
    /// As it stands in the file: "Deviator stress (kPa)". Empty if there is no header.
    std::string heading;
    /// "Deviator stress".
    std::string name;
    /// "kPa", from the heading or from a row of units below it. May be empty.
    std::string unit;
  };

  /// From decoded text that stands for `file`.
  CsvTable(std::string_view text, std::string file, CsvHeader header = CsvHeader::required);

  const std::vector<Column> &columns() const { return columns_; }
  std::size_t row_count() const { return rows_.size(); }
  bool has_header() const { return header_line_ != 0; }
  Location header_location() const { return {file_, header_line_}; }
  Location location(std::size_t row) const { return {file_, rows_.at(row).line}; }

  /// The column that has one of these names, in any letter case and with _ for a space.
  /// Refuses a table that has two such columns.
  std::optional<std::size_t> find_column(const std::vector<std::string> &names) const;
  /// The same, and refuses a table that has none.
  std::size_t column(const std::vector<std::string> &names) const;

  /// Without its quotes and trimmed. Empty where the row has nothing.
  std::string_view text(std::size_t row, std::size_t column) const;
  /// As the value of a key: a bare number has a decimal point and the column's unit.
  std::string value(std::size_t row, std::size_t column) const;
  /// In base units. Refuses an empty cell.
  double number(std::size_t row, std::size_t column, Quantity quantity,
                Readings *readings = nullptr) const;
  /// The columns x and y, or else the only two.
  std::vector<Pair> points(Readings *readings = nullptr) const;

  /// Adds the file, line, column and value. The message gives the fault and the remedy.
  [[noreturn]] void fail(std::size_t row, std::size_t column, std::string_view message) const;

  /// One line, or more if a quoted cell runs over several. It ends with a cell that is not empty.
  struct Row {
    unsigned line;
    std::vector<std::string> cells;
  };

private:
  void take_header(std::size_t row);
  void settle_decimal_mark(char separator);

  std::string file_;
  std::vector<Column> columns_;
  std::vector<Row> rows_;
  unsigned header_line_ = 0;
  /// Zero if the file does not show which it uses.
  char decimal_mark_ = 0;
};

CsvTable read_csv(const std::filesystem::path &file, CsvHeader header = CsvHeader::required);

} // namespace argil::input
