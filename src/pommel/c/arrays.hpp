#pragma once

#include <cstdint>
#include <limits>

/// A caller's plain arrays, borrowed for one call.
namespace Pommel::Plain {

/// For an array whose length the caller's language does not know.
constexpr std::int64_t unknownLength = std::numeric_limits<std::int64_t>::max();

/// One rank's compressed rows, with global columns.
template <class Index>
struct Csr {
  std::int64_t rows;
  const Index* starts;
  const Index* columns;
  const double* values;
  /// The first index, 0 or 1.
  int base = 0;
  /// The length of the shorter of `columns` and `values`.
  std::int64_t length = unknownLength;
};

/// One rank's rows of several vectors, one vector after the other.
template <class Value>
struct Columns {
  std::int64_t rows;
  int count;
  Value* values;
};

}  // namespace Pommel::Plain
