#include <algorithm>

#include "pommel/io/formats/formats.hpp"
#include "pommel/io/formats/records.hpp"

namespace Pommel::IO {
namespace {

void findFirstTriplet(FieldReader& file) {
  file.nextRecord();
  // A hint to spreadsheets of the separator.
  if (file.line().substr(0, 4) == "sep=") file.nextRecord();
  const bool isHeadings = file.fieldCount() == 3 && file.isWord(0) && file.isWord(1) && file.isWord(2);
  if (isHeadings && !file.nextRecord()) file.fail("the file holds no data");
  if (file.fieldCount() == 3 || file.line().find(',') != std::string_view::npos) return;
  file.fail(text("expected a \"%%MatrixMarket\" banner or \"row column value\", but found ",
                 excerpt(file.line()), "; the manual's page on files lists the other formats"));
}

}  // namespace

/// The indices count from 0 if one of them is 0, and otherwise from 1.
Entries readBareTriplets(FieldReader& file, const Request& request) {
  findFirstTriplet(file);
  const long long firstLine = file.lineNumber();
  Entries entries(file, request);
  long long zeroRowLine = 0;
  long long zeroColumnLine = 0;
  do {
    requireTriplet(file);
    const Triplet entry{checkedIndex(file, "row", file.whole(0), 0, largestSize),
                        checkedIndex(file, "column", file.whole(1), 0, largestSize), file.real(2)};
    if (entry.row == 0) zeroRowLine = file.lineNumber();
    if (entry.column == 0) zeroColumnLine = file.lineNumber();
    entries.grow(entry);
  } while (file.nextRecord());

  const Triplet& first = entries.triplets().front();
  const std::size_t others = entries.triplets().size() - 1;
  if (first.row + 1 == entries.rows() && first.column + 1 == entries.columns() && others > 0 &&
      first.value == static_cast<double>(others)) {
    file.failAt(firstLine,
                "this looks like a size line, but the \"%%MatrixMarket\" banner is missing; add the "
                "banner or, if it is an entry, move it to the end");
  }
  if (request.use == Request::Use::system && (zeroRowLine == 0) != (zeroColumnLine == 0)) {
    file.failAt(std::max(zeroRowLine, zeroColumnLine),
                text("this index counts from 0, but no entry lies in ", zeroRowLine == 0 ? "row" : "column",
                     " 0; count rows and columns alike"));
  }
  if (zeroRowLine == 0 && zeroColumnLine == 0) {
    entries.shiftDown(1);
  } else {
    requireLastRows(file, entries, request);
  }
  return entries;
}

}  // namespace Pommel::IO
