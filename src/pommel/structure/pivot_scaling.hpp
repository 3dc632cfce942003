#pragma once

#include "pommel/sparse/block_matrix.hpp"

namespace Pommel {

/// Factors on the rows and the columns, field after field, that bring the pivots of a matrix near 1, and give
/// the couplings between any two quantities the size of their mirror images.
struct PivotScaling {
  Values rows;
  Values columns;
};

/// Collective. K's layouts must have their sites.
PivotScaling pivotScaling(const BlockMatrix& k);

}  // namespace Pommel
