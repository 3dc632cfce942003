#pragma once

#include <array>

#include "support/distributed.hpp"

namespace Pommel::Test {

/// A lattice of bars along the sides and the face diagonals of its cells: elasticity with linear elements.
/// The components are interleaved, and the nodes count across the body first.
struct Truss {
  int dimension;
  /// Nodes along x, and along each other axis.
  int length;
  int thickness;
  /// How far the nodes are moved off the lattice.
  double jitter = 0;

  int crossSection() const { return dimension == 2 ? thickness : thickness * thickness; }
  int nodeCount() const { return length * crossSection(); }
  int size() const { return dimension * nodeCount(); }
  /// With `copies` rows for each node.
  Dense positions(int copies = 1) const;
  Sparse free() const;
  /// With springs on the nodes at one end.
  Sparse cantilever() const;
  /// Slabs along x, with `copies` rows for each node.
  Distribution slabs(int copies) const;

 private:
  std::array<int, 3> place(int node) const;
};

}  // namespace Pommel::Test
