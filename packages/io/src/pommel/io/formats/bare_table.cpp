#include <algorithm>

#include "pommel/io/formats/formats.hpp"
#include "pommel/io/formats/records.hpp"

namespace Pommel::IO {
namespace {

/// Passes over a title and column headings. A row lost to this would show in the count of rows.
void findFirstRow(FieldReader& file) {
  constexpr int mostHeadings = 3;
  file.nextRecord();
  // pandas leaves the heading of its column of row numbers empty.
  const auto isHeading = [&file] {
    return file.fieldCount() > 0 && (file.isWord(0) || file.field(0).empty());
  };
  for (int skipped = 0; skipped < mostHeadings && isHeading(); ++skipped) {
    const std::string heading = excerpt(file.line());
    if (!file.nextRecord()) file.fail(text("no numbers follow ", heading));
  }
  if (file.fieldCount() == 0) file.fail("the file holds no data");
}

/// "i value" and "i 1 value" lines would otherwise pass for several vectors.
bool holdsRowNumbers(const Entries& table) {
  const double first = table.triplets()[0].value;
  if (table.rows() < 3 || table.columns() < 2 || table.columns() > 3 || (first != 0 && first != 1))
    return false;
  return std::all_of(table.triplets().begin(), table.triplets().end(), [&](const Triplet& entry) {
    return entry.column == table.columns() - 1 || entry.value == (entry.column == 0 ? first + entry.row : 1);
  });
}

}  // namespace

Entries readBareTable(FieldReader& file, const Request& request) {
  findFirstRow(file);
  const long long firstLine = file.lineNumber();
  const std::size_t width = file.fieldCount();
  const std::string meaning = text(width, width == 1 ? " number" : " numbers", " as on line ", firstLine);
  const std::string firstRow = excerpt(file.line());
  Entries table(file, request);
  bool isAmbiguous = true;
  do {
    // Among decimal commas, a whole number has none.
    if (isAmbiguous && width == 2 && file.fieldCount() == 1) break;
    file.requireFields(width, meaning.c_str());
    isAmbiguous = isAmbiguous && file.mayBeOneNumber();
    const int row = checkedIndex(file, "row", table.rows(), 0, largestSize);
    for (std::size_t column = 0; column < width; ++column)
      table.grow({row, static_cast<int>(column), valueAt(file, column, request.numbers)});
  } while (file.nextRecord());
  // One row of two numbers is no single number where two are needed.
  if (isAmbiguous && !(table.rows() == 1 && file.fieldCount() == 0 && request.rows == 2)) {
    file.failAt(firstLine,
                firstRow +
                    " could be two numbers, or one with a decimal comma or a thousands separator; "
                    "put a blank after each comma for two, or write one with a decimal point alone");
  }
  if (holdsRowNumbers(table)) {
    file.failAt(firstLine,
                "the first column looks like row numbers; keep the values alone, or add a "
                "\"%%MatrixMarket\" banner and size line");
  }
  return table;
}

}  // namespace Pommel::IO
