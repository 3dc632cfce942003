#include "pommel/io/formats/records.hpp"

#include <algorithm>

namespace Pommel::IO {

void requireEntry(FieldReader& file, long long read, long long count) {
  if (!file.nextRecord())
    file.fail(text("the file is truncated: it ends after ", read, " of ", count, " entries"));
}

void requireEnd(FieldReader& file, long long count, long long sizeLine) {
  if (file.nextRecord())
    file.fail(text("there are more entries than the ", count, " stated on line ", sizeLine));
}

double valueAt(const FieldReader& file, std::size_t field, Numbers numbers) {
  if (numbers == Numbers::real) return file.real(field);
  const long long whole = file.integer(field);
  if (whole > largestSize || whole < -largestSize) file.fail(text(whole, " is too large"));
  return static_cast<double>(whole);
}

void requireTriplet(FieldReader& file) {
  if (file.fieldCount() == 4 && !file.isCommaSeparated()) {
    for (std::size_t field = 0; field < 4; ++field) file.real(field);
    file.fail("expected \"row column value\", but found 4 numbers; complex values are not supported");
  }
  file.requireFields(3, "\"row column value\"");
}

void addTriplet(FieldReader& file, Entries& entries, int base, Numbers numbers) {
  requireTriplet(file);
  const double row = file.whole(0);
  const double column = file.whole(1);
  entries.add(row, column, valueAt(file, 2, numbers), base);
}

void requireLastRows(const FieldReader& file, const Entries& entries, const Request& request) {
  if (request.use != Request::Use::system || entries.rows() >= entries.columns()) return;
  const auto isLower = [](const Triplet& entry) { return entry.row > entry.column; };
  if (std::none_of(entries.triplets().begin(), entries.triplets().end(), isLower)) return;
  file.fail(text("the entries end after ", entries.rows(), " rows, but there are ", entries.columns(),
                 " columns; is the file truncated?"));
}

void appendValues(const FieldReader& file, Entries& entries, std::size_t firstField) {
  for (std::size_t field = firstField; field < file.fieldCount(); ++field)
    entries.grow({checkedIndex(file, "row", entries.rows(), 0, largestSize), 0, file.real(field)});
}

}  // namespace Pommel::IO
