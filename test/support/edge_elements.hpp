#pragma once

#include "support/distributed.hpp"

namespace Pommel::Test {

/// Mixed Maxwell equations with Whitney's elements, on triangles or tetrahedra with randomly moved vertices
/// and randomly oriented edges. The edges are numbered first, then the nodes.
struct EdgeElements {
  enum class Boundary { Eliminated, IdentityRows, Natural };

  int dimension = 2;
  /// Along a side.
  int cells = 20;
  Boundary boundary = Boundary::Eliminated;
  /// Whether an unknown is the field along its edge, and not the integral of that.
  bool scaledByLength = false;
  /// The reluctivity in one half of the domain. Its square root is the permittivity in another half.
  double contrast = 1;
  /// The factor on the mass matrix in the leading block.
  double mass = 0;
  bool hasHole = false;

  struct Assembled {
    Sparse k;
    int edges;
  };
  Assembled assemble() const;
};

}  // namespace Pommel::Test
