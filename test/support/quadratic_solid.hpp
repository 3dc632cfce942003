#pragma once

#include "support/distributed.hpp"

namespace Pommel::Test {

/// A cantilever of quadratic Lagrange elements, in the stress form with λ = μ = 1. The components are
/// interleaved, and the nodes count across the body first.
struct QuadraticSolid {
  int dimension;
  /// Triangles or tetrahedra, or else quadrilaterals or hexahedra.
  bool simplices;
  /// Cells along x, and along each other axis.
  int length;
  int thickness;
  /// How far the vertices are moved, over the side of a cell.
  double jitter = 0;

  int nodeCount() const;
  /// Every pair of unknowns of one element has an entry, though it may be zero.
  Sparse stiffness() const;
};

}  // namespace Pommel::Test
