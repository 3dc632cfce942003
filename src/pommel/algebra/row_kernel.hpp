#pragma once

#include "pommel/algebra/rows.hpp"

namespace Pommel {

/// The values of `Width` vectors at one unknown. Compilers turn its loops into one vector instruction.
template <int Width>
struct Lanes {
  double lane[Width];  // NOLINT(modernize-avoid-c-arrays): std::array is not available in device code

  KOKKOS_FORCEINLINE_FUNCTION static Lanes load(const double* x, int index) {
    Lanes result;
    for (int c = 0; c < Width; ++c) result.lane[c] = x[std::ptrdiff_t{index} * Width + c];
    return result;
  }
  KOKKOS_FORCEINLINE_FUNCTION void store(double* x, int index) const {
    for (int c = 0; c < Width; ++c) x[std::ptrdiff_t{index} * Width + c] = lane[c];
  }
  /// this + factor·other
  KOKKOS_FORCEINLINE_FUNCTION Lanes plus(double factor, const Lanes& other) const {
    Lanes result;
    for (int c = 0; c < Width; ++c) result.lane[c] = lane[c] + factor * other.lane[c];
    return result;
  }
  KOKKOS_FORCEINLINE_FUNCTION Lanes times(double factor) const {
    Lanes result;
    for (int c = 0; c < Width; ++c) result.lane[c] = factor * lane[c];
    return result;
  }
};

/// Sparse rows as a kernel sees them.
template <class Value>
struct RowKernel {
  const int* starts;
  const int* columns;
  const Value* values;

  /// Row times x. `Long` rows use four partial sums, so that the additions overlap.
  template <int Width, bool Long>
  KOKKOS_FORCEINLINE_FUNCTION Lanes<Width> times(int row, const double* x) const {
    using L = Lanes<Width>;
    L sum{};
    int k = starts[row];
    const int end = starts[row + 1];
    if constexpr (Long) {
      L second{};
      L third{};
      L fourth{};
      for (; k + 3 < end; k += 4) {
        sum = sum.plus(values[k], L::load(x, columns[k]));
        second = second.plus(values[k + 1], L::load(x, columns[k + 1]));
        third = third.plus(values[k + 2], L::load(x, columns[k + 2]));
        fourth = fourth.plus(values[k + 3], L::load(x, columns[k + 3]));
      }
      sum = sum.plus(1, second).plus(1, third.plus(1, fourth));
    }
    for (; k < end; ++k) sum = sum.plus(values[k], L::load(x, columns[k]));
    return sum;
  }

  /// The same for a row with columns from `owned` on, which are read from `ghosts`.
  template <int Width>
  KOKKOS_FORCEINLINE_FUNCTION Lanes<Width> times(int row, const double* x, int owned,
                                                 const double* ghosts) const {
    using L = Lanes<Width>;
    L sum{};
    for (int k = starts[row]; k < starts[row + 1]; ++k) {
      const int column = columns[k];
      sum = sum.plus(values[k], column < owned ? L::load(x, column) : L::load(ghosts, column - owned));
    }
    return sum;
  }
};

/// Sparse rows in the node's memory.
template <class Value>
class DeviceRows {
 public:
  DeviceRows() = default;
  explicit DeviceRows(const BasicRows<Value>& rows)
      : starts_(onDevice(rows.starts)),
        columns_(onDevice(rows.columns)),
        values_(onDevice(rows.values)),
        hasLongRows_(rows.entryCount() / 10 > rows.count()) {}

  int count() const { return static_cast<int>(starts_.extent(0)) - 1; }
  bool hasLongRows() const { return hasLongRows_; }
  RowKernel<Value> kernel() const { return {starts_.data(), columns_.data(), values_.data()}; }

 private:
  DeviceArray<int> starts_;
  DeviceArray<int> columns_;
  DeviceArray<Value> values_;
  bool hasLongRows_ = false;
};

/// The operands of y = alpha·A·x + beta·z.
struct ProductArguments {
  double alpha;
  const double* x;
  double beta;
  const double* z;
  double* y;
  int owned;
  const double* ghosts;
  /// Null, or for each row whether it has a ghost column.
  const char* readsGhosts;
};

template <int Width, bool Long, class Value>
void runProduct(const DeviceRows<Value>& matrix, const ProductArguments& operands) {
  const RowKernel<Value> rows = matrix.kernel();
  constexpr int chunk = deviceIsHost ? 2048 : 1;
  const int n = matrix.count();
  forEach(
      "sparse product", (n + chunk - 1) / chunk, KOKKOS_LAMBDA(int piece) {
        // Local copies, which stores to y cannot alias.
        const RowKernel<Value> a = rows;
        const ProductArguments in = operands;
        const int end = n - piece * chunk < chunk ? n : (piece + 1) * chunk;
        for (int i = piece * chunk; i < end; ++i) {
          const bool boundary = in.readsGhosts != nullptr && in.readsGhosts[i] != 0;
          Lanes<Width> sum = boundary ? a.template times<Width>(i, in.x, in.owned, in.ghosts)
                                      : a.template times<Width, Long>(i, in.x);
          sum = sum.times(in.alpha);
          if (in.beta != 0) sum = sum.plus(in.beta, Lanes<Width>::load(in.z, i));
          sum.store(in.y, i);
        }
      });
}

template <int Width, class Value>
void multiplyRows(const DeviceRows<Value>& matrix, const ProductArguments& operands) {
  matrix.hasLongRows() ? runProduct<Width, true>(matrix, operands)
                       : runProduct<Width, false>(matrix, operands);
}

}  // namespace Pommel
