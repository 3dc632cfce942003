// What HYPRE_IJMatrixPrint and HYPRE_IJVectorPrint write: STEM.00000, STEM.00001, ..., one file for each
// rank. Its first line gives the rank's first and last row, and for a matrix its first and last column. Then
// come "row column value" or "row value", with global indices.

#include <algorithm>
#include <filesystem>
#include <iomanip>

#include "pommel/io/formats/formats.hpp"
#include "pommel/io/formats/records.hpp"

namespace Pommel::IO {
namespace {

constexpr std::size_t rankDigits = 5;

/// Empty unless the name ends in a rank.
std::string stemOf(const std::string& path) {
  const std::size_t dot = path.find_last_not_of("0123456789");
  return dot != std::string::npos && path[dot] == '.' && path.size() - dot == rankDigits + 1
             ? path.substr(0, dot)
             : "";
}

/// The indices that the parts so far cover, along one axis.
struct Coverage {
  const char* kind;
  std::optional<int> first{};
  int end = 0;

  /// Takes the range in two fields of a part's first line, and returns its start.
  int extend(const FieldReader& part, std::size_t field) {
    const int lower = checkedIndex(part, kind, part.whole(field), 0, largestSize);
    if (first && lower != end) {
      part.fail(text("this part starts at ", kind, ' ', lower, ", but the one before ends at ", end - 1,
                     "; are the files from one run?"));
    }
    if (!first && lower > 1)
      part.fail(text("this part starts at ", kind, ' ', lower, "; the parts before it are missing"));
    if (!first) first = lower;
    end = lower + checkedIndex(part, kind, part.whole(field + 1), lower - 1, largestSize - lower);
    return lower;
  }
  int size() const { return end - *first; }
};

class HypreParts {
 public:
  HypreParts(const Origin& origin, const Request& request) : request_(request), collected_(origin, request) {}

  void read(FieldReader& part) {
    const bool isVector = request_.wantsVectors();
    if (!part.nextRecord()) part.fail("the file holds no data");
    part.requireFields(isVector ? 2 : 4,
                       isVector ? "the first and last row" : "the first and last row and column");
    const int lower = rows_.extend(part, 0);
    if (!isVector) columns_.extend(part, 2);
    int reached = lower;
    while (part.nextRecord()) {
      isVector ? part.requireFields(2, "\"row value\"") : requireTriplet(part);
      const int row = lower + checkedIndex(part, "row", part.whole(0), lower, rows_.end - lower);
      if (isVector && row != reached) part.fail(text("expected row ", reached, ", but found row ", row));
      reached = std::max(reached, row + 1);
      const int column =
          isVector ? 0 : checkedIndex(part, "column", part.whole(1), *columns_.first, largestSize);
      collected_.grow({row - *rows_.first, column, part.real(isVector ? 1 : 2)});
    }
    // A block of a system may end in empty rows.
    if (reached < rows_.end && request_.use != Request::Use::matrix)
      part.fail(text("the file is truncated: it ends before row ", reached, ", and should reach row ",
                     rows_.end - 1));
  }

  /// `next` says which part was looked for in vain.
  Entries finish(const Origin& file, const std::string& next) {
    const int columns = request_.wantsVectors() ? 1 : columns_.size();
    if (collected_.columns() > columns) {
      file.fail(text("an entry lies in column ", collected_.columns() - 1LL + *columns_.first,
                     ", but the parts end at column ", columns_.end - 1, "; is ", next, " missing?"));
    }
    collected_.state(rows_.size(), columns, 0, 0);
    return std::move(collected_);
  }

 private:
  const Request& request_;
  Entries collected_;
  Coverage rows_{"row"};
  Coverage columns_{"column"};
};

}  // namespace

std::string hyprePart(const std::string& stem, int rank) {
  return text(stem, '.', std::setfill('0'), std::setw(rankDigits), rank);
}

bool isHypre(FieldReader& file, const Request& request) {
  const std::size_t width = request.wantsVectors() ? 2 : 4;
  if (!file.nextRecord() || file.fieldCount() != width || file.mayBeOneNumber()) return false;
  for (std::size_t field = 0; field < width; ++field) {
    if (!file.isInteger(field)) return false;
  }
  const long long lower = file.integer(0);
  const long long upper = file.integer(1);
  const bool isNumbered = !stemOf(file.path()).empty();
  if (!file.nextRecord()) return isNumbered;
  if (!request.wantsVectors()) return file.fieldCount() < 4;
  // A table of two columns could start in the same way, so every row must be numbered.
  long long row = lower;
  for (; file.fieldCount() > 0; ++row, file.nextRecord()) {
    if (!file.isInteger(0) || file.integer(0) != row) return false;
    if (constexpr long long enough = 16; row - lower == enough) return true;
  }
  return isNumbered || (row == upper + 1 && request.rows != row - lower + 1 && row - lower > 1);
}

Entries readHypre(FieldReader& file, const Request& request) {
  HypreParts parts(file, request);
  const std::string stem = stemOf(file.path());
  if (stem.empty()) {
    parts.read(file);
    return parts.finish(file.input(), "the part of another rank");
  }
  int rank = 0;
  bool hasReadGiven = false;
  std::error_code ignored;
  for (; std::filesystem::exists(hyprePart(stem, rank), ignored); ++rank) {
    InputFile input(hyprePart(stem, rank));
    FieldReader part(input);
    part.stopKeeping();
    parts.read(part);
    hasReadGiven = hasReadGiven || part.path() == file.path();
  }
  if (!hasReadGiven || std::filesystem::exists(hyprePart(stem, rank + 1), ignored))
    file.input().fail(text("the part ", hyprePart(stem, rank), " is missing"));
  return parts.finish(file.input(), hyprePart(stem, rank));
}

}  // namespace Pommel::IO
