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
  /// The rows without links, which have no place.
  DeviceArray<int> loneRows{};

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

/// y = alpha·factors∘x + beta·z on the lone rows, where no factors stand for zeros
void applyLoneRows(const Strides& strides, const double* factors, double alpha, const double* x, double beta,
                   const double* z, double* y);

/// Components whose rows differ by no more than this share have one preconditioner. It covers a Jacobian by
/// finite differences.
constexpr double repetitionRounding = 1e-5;

/// A matrix that applies one scalar matrix to each component, and so needs to be read only once for all.
struct Repetition {
  /// Null if the matrix does not repeat.
  RCP<const Matrix> scalar;
  Strides strides;
  /// Whether the components agree to the last bit, and not only to rounding.
  bool exact = true;
  /// The entry of each lone row.
  Vector loneDiagonal{};
};

/// Collective. Tries two and three components, interleaved or one after the other, and then the nodes of the
/// layout's sites. Without those it pairs rows that hold the same values.
Repetition findRepetition(const Matrix& a);

/// Collective. Checks that `count` components repeat, where `places` lists the rows of each node.
Repetition repetitionAt(const Matrix& a, const Buffer<int>& places, int count);

/// `scalar` for each component of a vector on `layout`, and zero for its lone rows.
OperatorPtr repeated(const RCP<const Matrix>& scalar, const Strides& strides, const Layout& layout);

}  // namespace Pommel
