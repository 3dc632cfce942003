#pragma once

#include <cstring>
#if defined(__AVX__) && !defined(__CUDACC__)
#include <immintrin.h>
#endif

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
  KOKKOS_FORCEINLINE_FUNCTION static Lanes widen(const float* x) {
    Lanes result;
    for (int c = 0; c < Width; ++c) result.lane[c] = x[c];
    return result;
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
struct Lanes<2> : PackedLanes<Lanes<2>, TwoDoubles> {
  KOKKOS_FORCEINLINE_FUNCTION static Lanes widen(const float* x) { return of(double{x[0]}, double{x[1]}); }
};
#ifdef __AVX__
using FourDoubles = double __attribute__((vector_size(32)));
template <>
struct Lanes<4> : PackedLanes<Lanes<4>, FourDoubles> {
  KOKKOS_FORCEINLINE_FUNCTION static Lanes widen(const float* x) {
    return {{_mm256_cvtps_pd(_mm_loadu_ps(x))}};
  }
};
#endif
#endif

/// A hint, which does nothing on a device, and no harm beyond the end of an array.
KOKKOS_FORCEINLINE_FUNCTION void prefetch([[maybe_unused]] const void* address) {
#if defined(__GNUC__) && !defined(__CUDA_ARCH__) && !defined(__HIP_DEVICE_COMPILE__) && \
    !defined(__SYCL_DEVICE_ONLY__)
  __builtin_prefetch(address, 0, 2);
#endif
}

/// Sparse rows as a kernel sees them.
template <class Value>
struct RowKernel {
  const int* starts;
  const int* columns;
  const Value* values;

  /// Row times x. `Long` rows use four partial sums, so that the additions overlap. A `Step` of −1 reads the
  /// row from its end, for a loop over the rows that runs back.
  template <int Width, bool Long, int Step = 1>
  KOKKOS_FORCEINLINE_FUNCTION Lanes<Width> times(int row, const double* x) const {
    using L = Lanes<Width>;
    L sum{};
    std::ptrdiff_t k = Step > 0 ? starts[row] : starts[row + 1] - 1;
    const std::ptrdiff_t end = Step > 0 ? starts[row + 1] : starts[row] - 1;
    const auto add = [&](L& to, std::ptrdiff_t at) { to = to.plus(values[at], L::load(x, columns[at])); };
    if constexpr (Long) {
      L second{};
      L third{};
      L fourth{};
      for (; Step * (end - k) > 3; k += std::ptrdiff_t{4} * Step) {
        add(sum, k);
        add(second, k + Step);
        add(third, k + std::ptrdiff_t{2} * Step);
        add(fourth, k + std::ptrdiff_t{3} * Step);
      }
      sum = sum.plus(1, second).plus(1, third.plus(1, fourth));
    }
    // A fixed count lets the compiler unroll, and gives each length its own branch to predict.
    for (; Step * (end - k) > 0; k += std::ptrdiff_t{8} * Step) {
      for (std::ptrdiff_t done = 0; done < (Long ? 3 : 8); ++done) {
        add(sum, k + Step * done);
        if (k + Step * (done + 1) == end) return sum;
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
