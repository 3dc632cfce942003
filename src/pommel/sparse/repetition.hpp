#pragma once

#include "pommel/operators/operator.hpp"

namespace Pommel {

class Matrix;

/// Where the components of a vector field lie: component c of node i is the local unknown
/// i·nodeStride + c·componentStride, or `places[i·count + c]` if they follow no such rule.
struct Strides {
  int count = 1;
  int nodeStride = 1;
  int componentStride = 0;
  DeviceArray<int> places{};

  /// Kernels take the components interleaved, and padded to a length that vector instructions have.
  int lanes() const { return count == 3 ? 4 : count; }
  bool isIrregular() const { return nodeStride == 0; }
  bool isInterleavedAs(int width) const { return nodeStride == width; }
  bool operator==(const Strides& other) const;
};

/// Calls `body` with std::integral_constant<int, lanes>.
template <class Body>
void withLanes(int lanes, const Body& body) {
  if (lanes == 1) return body(std::integral_constant<int, 1>());
  if (lanes == 2) return body(std::integral_constant<int, 2>());
  body(std::integral_constant<int, 4>());
}

/// lanes = x, for two or three components
void interleave(const Strides& strides, int nodes, const double* x, double* lanes);
/// y = lanes + beta·z
void deinterleave(const Strides& strides, int nodes, const double* lanes, double beta, const double* z,
                  double* y);

/// Components whose rows differ by no more than this share count as equal, since assembly may sum them in
/// different orders.
constexpr double repetitionRounding = 1e-13;

/// A matrix that applies one scalar matrix to each component, and so needs to be read only once for all.
struct Repetition {
  /// Null if the matrix does not repeat.
  RCP<const Matrix> scalar;
  Strides strides;
  /// Whether the components agree to the last bit, and not only to rounding.
  bool exact = true;
};

/// Collective. Tries two and three components, interleaved, one after the other, or in any order.
Repetition findRepetition(const Matrix& a);

/// `scalar` for each component of a vector on `layout`.
OperatorPtr repeated(const RCP<const Matrix>& scalar, const Strides& strides, const Layout& layout);

}  // namespace Pommel
