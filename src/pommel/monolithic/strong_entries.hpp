#pragma once

#include "pommel/structure/pivot_scaling.hpp"

namespace Pommel {

/// K in units in which its pivots are near 1, without the entries that are small in those.
struct StrongEntries : PivotScaling {
  BlockMatrixPtr blocks;
  /// For each field, −L·D⁻¹·U through the earlier fields, from the strong couplings; null if there are none.
  std::vector<MatrixPtr> schur;
};

/// Collective. For a matrix in positive form, whose layouts have their sites.
StrongEntries strongEntries(const BlockMatrix& k, double threshold);

}  // namespace Pommel
