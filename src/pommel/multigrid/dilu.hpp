#pragma once

#include "pommel/multigrid/triangles.hpp"
#include "pommel/sparse/matrix.hpp"

namespace Pommel {

/// A scaled by the inverse of DILU's pivots, in the parts that a sweep reads.
struct Dilu {
  SweepOrder order;
  /// For each of the order's pieces.
  std::vector<std::unique_ptr<Triangles>> triangles;
  /// The entries that the order leaves outside, for the rows `outsideRows`, with their plain columns.
  DeviceRows<float> outside;
  DeviceArray<int> outsideRows;
};

Dilu factorDilu(const Matrix& a, bool symmetric, bool coloured);

}  // namespace Pommel
