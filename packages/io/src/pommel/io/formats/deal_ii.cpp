// What deal.II's print writes: "(row,column) value" for each entry of a matrix, counted from 0. A plain
// vector is a bare table. A block vector has "C0:" or a line "Component 0" before each block.

#include "pommel/io/formats/formats.hpp"
#include "pommel/io/formats/records.hpp"

namespace Pommel::IO {
namespace {

bool startsWithPair(const FieldReader& file) {
  return file.fieldCount() > 0 && file.field(0).substr(0, 1) == "(";
}

Entries readBlockVector(FieldReader& file, const Request& request) {
  Entries entries(file, request);
  while (file.nextRecord()) {
    if (file.field(0) == "Component") continue;
    const bool isLabelled = file.field(0).substr(0, 1) == "C";
    if (isLabelled) file.blankOut(":");
    appendValues(file, entries, isLabelled ? 1 : 0);
  }
  return entries;
}

}  // namespace

bool isDealII(FieldReader& file, const Request& request) {
  if (!file.nextRecord()) return false;
  if (!request.wantsVectors()) return startsWithPair(file);
  return file.field(0).substr(0, 3) == "C0:" ||
         (file.fieldCount() == 2 && file.field(0) == "Component" && file.field(1) == "0");
}

Entries readDealII(FieldReader& file, const Request& request) {
  if (request.wantsVectors()) return readBlockVector(file, request);
  Entries entries(file, request);
  while (file.nextRecord()) {
    const std::string_view line = file.line();
    const std::size_t close = line.find(')');
    if (!startsWithPair(file) || close == std::string_view::npos)
      file.fail(text("expected \"(row,column) value\", but found ", excerpt(line)));
    if (line.find('(', close) != std::string_view::npos && line.find_first_of("%#") == std::string_view::npos)
      file.fail("expected one real value after \"(row,column)\"; complex values are not supported");
    file.blankOut("(,)", close + 1);
    file.requireFields(3, "\"(row,column) value\"");
    entries.grow({checkedIndex(file, "row", file.whole(0), 0, largestSize),
                  checkedIndex(file, "column", file.whole(1), 0, largestSize), file.real(2)});
  }
  requireLastRows(file, entries, request);
  return entries;
}

}  // namespace Pommel::IO
