#pragma once

#include <cstring>

#include "pommel/kernels/device_rows.hpp"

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
  template <class... Numbers>
  KOKKOS_FORCEINLINE_FUNCTION static Lanes of(Numbers... numbers) {
    return {{numbers...}};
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

#if defined(__GNUC__) && !defined(__CUDACC__) && !defined(__HIPCC__) && !defined(SYCL_LANGUAGE_VERSION)
/// Host compilers vectorise the loops above across entries, with gathers. Their vector types force the good
/// way.
template <class Self, class Packed>
struct PackedLanes {
  Packed lane;

  KOKKOS_FORCEINLINE_FUNCTION static Self load(const double* x, int index) {
    Self result;
    std::memcpy(&result.lane, x + std::ptrdiff_t{index} * (sizeof(Packed) / sizeof(double)), sizeof(Packed));
    return result;
  }
  KOKKOS_FORCEINLINE_FUNCTION void store(double* x, int index) const {
    std::memcpy(x + std::ptrdiff_t{index} * (sizeof(Packed) / sizeof(double)), &lane, sizeof(Packed));
  }
  template <class... Numbers>
  KOKKOS_FORCEINLINE_FUNCTION static Self of(Numbers... numbers) {
    return {{Packed{numbers...}}};
  }
  KOKKOS_FORCEINLINE_FUNCTION Self plus(double factor, const Self& other) const {
    return {{lane + factor * other.lane}};
  }
  KOKKOS_FORCEINLINE_FUNCTION Self times(double factor) const { return {{factor * lane}}; }
};
using TwoDoubles = double __attribute__((vector_size(16)));
template <>
struct Lanes<2> : PackedLanes<Lanes<2>, TwoDoubles> {};
#ifdef __AVX__
using FourDoubles = double __attribute__((vector_size(32)));
template <>
struct Lanes<4> : PackedLanes<Lanes<4>, FourDoubles> {};
#endif
#endif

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
    std::ptrdiff_t k = starts[row];
    const std::ptrdiff_t end = starts[row + 1];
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
    // A fixed count lets the compiler unroll, and gives each length its own branch to predict.
    for (; k < end; k += 8) {
      for (int step = 0; step < (Long ? 3 : 8); ++step) {
        sum = sum.plus(values[k + step], L::load(x, columns[k + step]));
        if (k + step + 1 == end) return sum;
      }
    }
    return sum;
  }

  /// The row, and its copies one, two and three places further on, times one vector.
  KOKKOS_FORCEINLINE_FUNCTION Lanes<4> timesFourRows(int row, const double* x) const {
    Lanes<4> sum{};
    for (std::ptrdiff_t k = starts[row]; k < starts[row + 1]; ++k)
      sum = sum.plus(values[k], Lanes<4>::load(x + columns[k], 0));
    return sum;
  }

  /// Row times x, for a row with columns from `owned` on, which are read from `ghosts`.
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

template <class Value>
RowKernel<Value> kernelOf(const DeviceRows<Value>& rows) {
  return {rows.starts.data(), rows.columns.data(), rows.values.data()};
}

}  // namespace Pommel
