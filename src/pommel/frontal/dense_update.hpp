#pragma once

#include <cstddef>

namespace Pommel {

/// A dense matrix, column after column, with `stride` values from one column to the next.
template <class Value>
struct DenseView {
  Value* data;
  std::ptrdiff_t stride;

  Value& operator()(std::ptrdiff_t i, std::ptrdiff_t j) const { return data[i + j * stride]; }
  DenseView from(std::ptrdiff_t i, std::ptrdiff_t j) const { return {&(*this)(i, j), stride}; }
};

/// C −= A·Bᵀ, for C of m × n and `depth` columns in A and B. With `lower`, entries above C's diagonal may or
/// may not be updated. For float and double.
template <class Value>
void subtractProduct(int m, int n, int depth, DenseView<Value> a, DenseView<Value> b, DenseView<Value> c,
                     bool lower);

}  // namespace Pommel
