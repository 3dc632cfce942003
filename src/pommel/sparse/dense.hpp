#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace Pommel {

constexpr int largestDenseBlock = 128;

/// Inverts a small matrix in place, by Gauss–Jordan elimination with partial pivoting. A pivot below `floor`
/// is replaced by that. Returns the size of the least pivot that it met. For blocks of this size a call to
/// LAPACK costs more than the work.
template <class Value>
Value invertDense(Value* a, int size, Value floor) {
  Value least = std::numeric_limits<Value>::infinity();
  std::array<int, largestDenseBlock> swapped;
  const auto row = [&](std::ptrdiff_t r) { return a + r * size; };
  for (int p = 0; p < size; ++p) {
    int best = p;
    for (int r = p + 1; r < size; ++r) best = std::abs(row(r)[p]) > std::abs(row(best)[p]) ? r : best;
    if ((swapped[p] = best) != p) std::swap_ranges(row(p), row(p + 1), row(best));
    Value* __restrict pivotRow = row(p);
    least = std::min(least, std::abs(pivotRow[p]));
    const Value inverse = 1 / std::copysign(std::max(std::abs(pivotRow[p]), floor), pivotRow[p]);
    pivotRow[p] = 1;
    for (int c = 0; c < size; ++c) pivotRow[c] *= inverse;
    for (int r = 0; r < size; ++r) {
      Value* __restrict other = row(r);
      const Value factor = other[p];
      if (r == p || factor == 0) continue;
      for (int c = 0; c < size; ++c) other[c] -= factor * pivotRow[c];
      other[p] = -factor * inverse;
    }
  }
  for (int p = size - 1; p >= 0; --p) {
    for (int r = 0; r < size && swapped[p] != p; ++r) std::swap(row(r)[p], row(r)[swapped[p]]);
  }
  return least;
}

}  // namespace Pommel
