#pragma once

#include "pommel/sparse/block_matrix.hpp"

namespace Pommel {

/// Neighbouring fields that are eliminated together, and the inverse of their pivot block.
struct Pivot {
  FieldRange fields;
  OperatorPtr inverse;
  /// For the back substitution, if the later pivots were formed with another approximation than `inverse`.
  OperatorPtr backInverse{};
};

/// Substitution in the order of `pivots`: the inverse of the block triangular matrix with those pivots on its
/// diagonal and K's blocks on one side.
OperatorPtr blockTriangularInverse(const BlockMatrixPtr& k, std::vector<Pivot> pivots);

/// Elimination in the order of `pivots`, then back substitution. This is K⁻¹ if each pivot is its Schur
/// complement and the order causes no fill.
OperatorPtr blockLuInverse(const BlockMatrixPtr& k, std::vector<Pivot> pivots);

}  // namespace Pommel
