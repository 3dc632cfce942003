// What PETSc's binary viewer writes, any number of times in one file. All is big-endian, and the integers
// have 4 or 8 bytes, as PETSc was built:
//
//     matrix     class, rows, columns, entries, the length of each row, the columns, the values
//     dense      class, rows, columns, -1, the values by rows
//     vector     class, rows, the values
//     index set  class, rows, the indices

#include <numeric>

#include "pommel/io/formats/formats.hpp"
#include "pommel/io/formats/petsc_scalars.hpp"

namespace Pommel::IO {
namespace {

constexpr double vectorClass = 1211214;
constexpr double matrixClass = 1211216;
constexpr double indexSetClass = 1211218;
/// In single precision, which gets its own message.
constexpr double leastValueBytes = 4;

/// `indices` is their type, for an index set.
Entries readDenseObject(InputFile& file, const Request& request, double rows, double columns,
                        const NumberType* indices = nullptr) {
  Entries entries(file, request);
  entries.state(rows, columns, rows * columns, leastValueBytes);
  const auto count = static_cast<long long>(rows * columns);
  entries.addDense(
      indices != nullptr ? file.numbers(count, *indices, "the values") : readPetscScalars(file, count), true);
  return entries;
}

Entries readSparseObject(InputFile& file, const Request& request, const std::vector<double>& sizes,
                         NumberType integer) {
  Entries entries(file, request);
  entries.state(sizes[0], sizes[1], sizes[2], static_cast<double>(integer.bytes) + leastValueBytes);
  const auto count = static_cast<long long>(sizes[2]);
  std::vector<double> starts = file.numbers(entries.rows(), integer, "the lengths of the rows");
  starts.insert(starts.begin(), 0);
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  const std::vector<double> columns = file.numbers(count, integer, "the column indices");
  entries.addCompressed(starts, columns, readPetscScalars(file, count), true);
  return entries;
}

}  // namespace

Entries readPetscBinary(InputFile& file, const Request& request) {
  const NumberType integer{NumberType::Kind::signedInteger, file.holds("\x12", 1) ? 4U : 8U, true};
  ReadVariables variables;
  int matrices = 0;
  int vectors = 0;
  int indexSets = 0;
  std::string tag(integer.bytes, '\0');
  for (std::size_t got = 0; (got = file.readSome(tag.data(), tag.size())) > 0;) {
    if (got < tag.size()) file.fail("the file is truncated: it ends in a header");
    const double kind = integer.decode(tag.data());
    if (kind == matrixClass) {
      const std::vector<double> sizes = file.numbers(3, integer, "a header");
      const bool isSparse = sizes[2] != -1;
      variables.add(text("Mat_", matrices++),
                    isSparse ? readSparseObject(file, request, sizes, integer)
                             : readDenseObject(file, request, sizes[0], sizes[1]),
                    isSparse);
    } else if (kind == vectorClass || kind == indexSetClass) {
      const double rows = file.numbers(1, integer, "a header")[0];
      variables.add(kind == vectorClass ? text("Vec_", vectors++) : text("IS_", indexSets++),
                    readDenseObject(file, request, rows, 1, kind == vectorClass ? nullptr : &integer), false);
    } else {
      file.fail(
          "the file holds complex numbers, or data that are no PETSc matrix or vector; Pommel reads what a "
          "PETSc with real "
          "numbers in double precision writes");
    }
  }
  return variables.take(file, request);
}

}  // namespace Pommel::IO
