#include "input/csv.h"
#include "input/text_file.h"
#include "target.h"

#include <cmath>

using namespace argil::input;

void fuzz(std::string_view bytes) {
  const CsvHeader header = bytes.size() % 2 == 0 ? CsvHeader::required : CsvHeader::optional;
  const CsvTable table(decode_text(bytes), "fuzz.csv", header);
  require(table.row_count() > 0 && !table.columns().empty(), "a table has cells");
  for (std::size_t column = 0; column < table.columns().size(); ++column)
    try {
      for (std::size_t row = 0; row < table.row_count(); ++row)
        require(std::isfinite(table.number(row, column, Quantity::stress)), "numbers are finite");
    } catch (const InputError &) {
    }
  require(table.points().size() == table.row_count(), "each row is a point");
}
