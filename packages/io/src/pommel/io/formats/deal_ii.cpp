// What deal.II's print writes: "(row,column) value" for each entry of a matrix, counted from 0. A block
// matrix has a line "Block (i, j)" before each block, whose indices start again at 0. A plain
// vector is a bare table. A block vector has "C0:" or a line "Component 0" before each block.

#include <map>
#include <utility>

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

/// Whether the line is `word` before a pair in brackets.
bool isHeading(const FieldReader& file, std::string_view word) {
  return file.fieldCount() > 1 && file.field(0) == word && file.field(1).substr(0, 1) == "(";
}

Triplet pairAndValue(FieldReader& file) {
  const std::string_view line = file.line();
  const std::size_t close = line.find(')');
  if (!startsWithPair(file) || close == std::string_view::npos)
    file.fail(text("expected \"(row,column) value\", but found ", excerpt(line)));
  if (line.find('(', close) != std::string_view::npos && line.find_first_of("%#") == std::string_view::npos)
    file.fail("expected one real value after \"(row,column)\"; complex values are not supported");
  file.blankOut("(,)", close + 1);
  file.requireFields(3, "\"(row,column) value\"");
  return {checkedIndex(file, "row", file.whole(0), 0, largestSize),
          checkedIndex(file, "column", file.whole(1), 0, largestSize), file.real(2)};
}

/// Starts on the first heading. deal.II stores the whole diagonal of a square block, so the entries show the
/// sizes.
Entries readBlockMatrix(FieldReader& file, const Request& request) {
  std::map<std::pair<int, int>, std::vector<Triplet>> blocks;
  std::map<int, double> heights;
  std::map<int, double> widths;
  std::pair<int, int> at;
  std::size_t count = 0;
  do {
    if (isHeading(file, "Block")) {
      file.blankOut("(,)");
      file.requireFields(3, "\"Block (row, column)\"");
      at = {checkedIndex(file, "block row", file.whole(1), 0, largestSize),
            checkedIndex(file, "block column", file.whole(2), 0, largestSize)};
      if (!blocks.try_emplace(at).second) file.fail("this block has come before");
      heights.try_emplace(at.first);
      widths.try_emplace(at.second);
      continue;
    }
    const Triplet entry = blocks[at].emplace_back(pairAndValue(file));
    heights[at.first] = std::max(heights[at.first], entry.row + 1.0);
    widths[at.second] = std::max(widths[at.second], entry.column + 1.0);
    ++count;
  } while (file.nextRecord());
  const bool isSystem = request.use == Request::Use::system;
  if (blocks.size() != heights.size() * widths.size() || (isSystem && heights.size() != widths.size()))
    file.fail("some blocks are missing; is the file truncated?");
  if (isSystem && heights != widths)
    file.fail("the blocks on the diagonal are not square; is the file truncated?");

  // Sizes become starts.
  const auto total = [](std::map<int, double>& sizes) {
    double sum = 0;
    for (auto& size : sizes) sum += std::exchange(size.second, sum);
    return sum;
  };
  Entries entries(file, request);
  entries.state(total(heights), total(widths), static_cast<double>(count), 0);
  for (const auto& [place, block] : blocks) {
    for (const Triplet& entry : block)
      entries.add(heights[place.first] + entry.row, widths[place.second] + entry.column, entry.value);
  }
  return entries;
}

}  // namespace

bool isDealII(FieldReader& file, const Request& request) {
  if (!file.nextRecord()) return false;
  if (!request.wantsVectors())
    return startsWithPair(file) || isHeading(file, "Block") || isHeading(file, "Component");
  return file.field(0).substr(0, 3) == "C0:" ||
         (file.fieldCount() == 2 && file.field(0) == "Component" && file.field(1) == "0");
}

Entries readDealII(FieldReader& file, const Request& request) {
  if (request.wantsVectors()) return readBlockVector(file, request);
  file.nextRecord();
  if (isHeading(file, "Block")) return readBlockMatrix(file, request);
  if (isHeading(file, "Component"))
    file.fail(
        "the file holds a block matrix from deal.II's print_formatted, whose blanks cannot be read; use "
        "print");
  Entries entries(file, request);
  do {
    entries.grow(pairAndValue(file));
  } while (file.nextRecord());
  requireLastRows(file, entries, request);
  return entries;
}

}  // namespace Pommel::IO
