#pragma once

#include "pommel/sparse/matrix.hpp"

/// Finds the components of a vector field from its matrix. All functions are collective.
namespace Pommel {

/// Labels for coupled components that share no nodes, as on a staggered grid; empty if none are found.
/// They are known by this: a constant in one component exerts no force on another.
/// `ids`, if not empty, are the user's ids of the rows. They tell interleaved components even where ranks
/// part a node.
Buffer<int> findCoupledComponents(const Matrix& a, const GlobalIds& ids);

/// Labels from 0 for the components of a field, whether A couples them or not, and their number.
struct Components {
  Buffer<int> labels;
  int count;
};
Components findComponents(const Matrix& a);

}  // namespace Pommel
