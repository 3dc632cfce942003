#pragma once

#include <optional>

#include "pommel/algebra/matrix.hpp"

/// Finds the components of a vector field from its matrix. All functions are collective.
namespace Pommel {

/// A matrix that applies one scalar matrix to each of `count` components.
/// Component c of node i is the local unknown i·nodeStride + c·componentStride.
struct Repetition {
  MatrixPtr scalar;
  int count = 1;
  int nodeStride = 1;
  int componentStride = 0;
};

/// Tries two and three components, interleaved or one after the other. Gives A itself if none fits.
Repetition findRepetition(const MatrixPtr& a);

/// Labels for components that A couples, as the stress form of viscosity does; empty if none are found.
/// They are known by this: a constant in one component exerts no force on another.
Buffer<int> findCoupledComponents(const Matrix& a);

/// Labels from 0 for the components of a field, whether A couples them or not, and their number.
struct Components {
  Buffer<int> labels;
  int count;
};
Components findComponents(const Matrix& a);

}  // namespace Pommel
