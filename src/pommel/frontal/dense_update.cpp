// Most fronts are so small that a call of the BLAS costs more than their work. And a BLAS that is older than
// the processor falls back on narrow vectors: on one, Debian's OpenBLAS reached under half the speed of this
// kernel.
#include "pommel/frontal/dense_update.hpp"

#include <Teuchos_BLAS.hpp>
#include <algorithm>
#include <cstring>
#include <vector>

namespace Pommel {
namespace {

template <class Value>
void subtractByColumns(int m, int n, int depth, DenseView<Value> a, DenseView<Value> b, DenseView<Value> c,
                       bool lower) {
  for (int j = 0; j < n; ++j) {
    Value* __restrict out = &c(0, j);
    for (int k = 0; k < depth; ++k) {
      const Value* __restrict in = &a(0, k);
      const Value factor = b(j, k);
      for (int i = lower ? j : 0; i < m; ++i) out[i] -= factor * in[i];
    }
  }
}

#if defined(__FMA__) && !defined(__CUDACC__)

#ifdef __AVX512F__
constexpr int vectorBytes = 64;
constexpr int tileColumns = 12;
#else
constexpr int vectorBytes = 32;
constexpr int tileColumns = 6;
#endif
/// A strip of B of this depth stays in the first-level cache, and this many rows of A in the second.
constexpr int stripDepth = 256;
constexpr int stripRows = 384;

template <class Value>
constexpr int tileRows = 2 * vectorBytes / sizeof(Value);

/// Copies the rows in groups of `Width`, padded with zeros, so that a tile reads memory in order.
template <int Width, class Value>
void pack(int rows, int depth, DenseView<Value> from, Value* to) {
  for (int first = 0; first < rows; first += Width) {
    const int count = std::min(Width, rows - first);
    for (int k = 0; k < depth; ++k, to += Width) {
      if (count == Width) {
        std::memcpy(to, &from(first, k), sizeof(Value) * Width);
      } else {
        for (int i = 0; i < Width; ++i) to[i] = i < count ? from(first + i, k) : 0;
      }
    }
  }
}

/// Its sums fill the processor's registers.
template <class Value>
void subtractTile(int m, int n, int depth, const Value* a, const Value* b, DenseView<Value> c) {
  // NOLINTNEXTLINE(modernize-use-using): an alias would lose the attribute
  typedef Value Packed __attribute__((vector_size(vectorBytes), aligned(sizeof(Value)), may_alias));
  constexpr int lanes = tileRows<Value> / 2;
  Packed sums[tileColumns][2] = {};  // NOLINT(modernize-avoid-c-arrays)
  for (int k = 0; k < depth; ++k, a += tileRows<Value>, b += tileColumns) {
    const Packed top = *reinterpret_cast<const Packed*>(a);
    const Packed bottom = *reinterpret_cast<const Packed*>(a + lanes);
#pragma GCC unroll 12
    for (int j = 0; j < tileColumns; ++j) {
      sums[j][0] += top * b[j];
      sums[j][1] += bottom * b[j];
    }
  }
#pragma GCC unroll 12
  for (int j = 0; j < tileColumns; ++j) {
    if (j >= n) break;
    if (m == tileRows<Value>) {
      *reinterpret_cast<Packed*>(&c(0, j)) -= sums[j][0];
      *reinterpret_cast<Packed*>(&c(lanes, j)) -= sums[j][1];
    } else {
      const Packed halves[] = {sums[j][0], sums[j][1]};  // NOLINT(modernize-avoid-c-arrays)
      const auto* values = reinterpret_cast<const Value*>(halves);
      for (int i = 0; i < m; ++i) c(i, j) -= values[i];
    }
  }
}

template <class Value>
void subtractInTiles(int m, int n, int depth, DenseView<Value> a, DenseView<Value> b, DenseView<Value> c,
                     bool lower) {
  constexpr int height = tileRows<Value>;
  thread_local std::vector<Value> room;
  const std::size_t needed = std::size_t{stripDepth} * (stripRows + n + tileColumns) + height;
  if (room.size() < needed) room.resize(needed);
  Value* left = room.data() +
                (vectorBytes - reinterpret_cast<std::uintptr_t>(room.data()) % vectorBytes) / sizeof(Value);
  Value* right = left + std::ptrdiff_t{stripDepth} * stripRows;
  for (int k = 0; k < depth; k += stripDepth) {
    const int strip = std::min(stripDepth, depth - k);
    pack<tileColumns>(n, strip, b.from(0, k), right);
    for (int top = 0; top < m; top += stripRows) {
      const int rows = std::min(stripRows, m - top);
      pack<height>(rows, strip, a.from(top, k), left);
      for (int j = 0; j < (lower ? std::min(n, top + rows) : n); j += tileColumns) {
        for (int i = lower ? std::max(j - top, 0) / height * height : 0; i < rows; i += height) {
          subtractTile(std::min(height, rows - i), n - j, strip, left + std::ptrdiff_t{i} * strip,
                       right + std::ptrdiff_t{j} * strip, c.from(top + i, j));
        }
      }
    }
  }
}

#else

/// A build for any processor leaves the choice of instructions to the BLAS.
template <class Value>
void subtractInTiles(int m, int n, int depth, DenseView<Value> a, DenseView<Value> b, DenseView<Value> c,
                     bool lower) {
  const int width = lower ? 128 : n;
  for (int j = 0; j < n; j += width) {
    const int top = lower ? j : 0;
    Teuchos::BLAS<int, Value>().GEMM(Teuchos::NO_TRANS, Teuchos::TRANS, m - top, std::min(width, n - j),
                                     depth, -1, &a(top, 0), static_cast<int>(a.stride), &b(j, 0),
                                     static_cast<int>(b.stride), 1, &c(top, j), static_cast<int>(c.stride));
  }
}

#endif

}  // namespace

template <class Value>
void subtractProduct(int m, int n, int depth, DenseView<Value> a, DenseView<Value> b, DenseView<Value> c,
                     bool lower) {
  if (m == 0 || n == 0) return;
  (std::min(n, depth) < 3 ? subtractByColumns<Value> : subtractInTiles<Value>)(m, n, depth, a, b, c, lower);
}

template void subtractProduct(int, int, int, DenseView<float>, DenseView<float>, DenseView<float>, bool);
template void subtractProduct(int, int, int, DenseView<double>, DenseView<double>, DenseView<double>, bool);

}  // namespace Pommel
