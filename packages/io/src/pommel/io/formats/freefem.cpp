// What FreeFEM's << writes. A matrix has a comment that names its storage, a size line and triplets:
//
//     #  HashMatrix Matrix (COO)      rows columns entries half fortran ...   indices from `fortran`
//     # Sparse Matrix (Morse)         rows columns half entries               indices from 1
//
// With `half` it is one triangle of a symmetric matrix. A vector is its length, then five values to a line.

#include <algorithm>

#include "pommel/io/formats/formats.hpp"
#include "pommel/io/formats/records.hpp"
#include "pommel/io/utf8.hpp"

namespace Pommel::IO {
namespace {

enum class FreeFemStorage { none, coordinates, morse };

/// Stops on the first record.
FreeFemStorage storageOf(FieldReader& file) {
  FreeFemStorage storage = FreeFemStorage::none;
  while (file.nextAnyLine() && file.fieldCount() == 0) {
    const std::string comment = lowerCase(file.line());
    if (comment.find("hashmatrix") != std::string::npos) storage = FreeFemStorage::coordinates;
    if (comment.find("(morse)") != std::string::npos) storage = FreeFemStorage::morse;
  }
  // With its size line taken out, such a file is bare triplets.
  return file.fieldCount() == 3 ? FreeFemStorage::none : storage;
}

Entries readFreeFemVector(FieldReader& file, const Request& request) {
  const long long count = file.integer(0);
  const long long sizeLine = file.lineNumber();
  file.requireRoom(static_cast<double>(count), 2);
  Entries entries(file, request);
  while (entries.rows() < count) {
    requireEntry(file, entries.rows(), count);
    appendValues(file, entries);
  }
  if (entries.rows() > count)
    file.fail(text("there are more values than the ", count, " stated on line ", sizeLine));
  requireEnd(file, count, sizeLine);
  return entries;
}

}  // namespace

bool isFreeFem(FieldReader& file, const Request& request) {
  constexpr long long valuesPerLine = 5;
  if (storageOf(file) != FreeFemStorage::none) return true;
  if (!request.wantsVectors() || file.fieldCount() != 1 || !file.isInteger(0)) return false;
  const long long length = file.integer(0);
  return length > 1 && file.nextRecord() && !file.mayBeOneNumber() &&
         static_cast<long long>(file.fieldCount()) == std::min(length, valuesPerLine);
}

Entries readFreeFem(FieldReader& file, const Request& request) {
  const FreeFemStorage storage = storageOf(file);
  if (storage == FreeFemStorage::none) return readFreeFemVector(file, request);
  const bool isMorse = storage == FreeFemStorage::morse;
  if (file.fieldCount() < (isMorse ? 4U : 5U))
    file.fail(
        text("expected FreeFEM's size line, but found ", excerpt(file.line()), "; is the file truncated?"));
  const long long count = file.integer(isMorse ? 3 : 2);
  const bool isHalf = file.integer(isMorse ? 2 : 3) != 0;
  const int base = isMorse || file.integer(4) != 0 ? 1 : 0;
  const long long sizeLine = file.lineNumber();
  Entries entries(file, request);
  entries.state(file.whole(0), file.whole(1), static_cast<double>(count), 6,
                isHalf ? Symmetry::symmetric : Symmetry::general);
  for (long long read = 0; read < count; ++read) {
    requireEntry(file, read, count);
    addTriplet(file, entries, base);
  }
  requireEnd(file, count, sizeLine);
  return entries;
}

}  // namespace Pommel::IO
