#pragma once

#include "pommel/sparse/block_matrix.hpp"

namespace Pommel {

/// Collective. The entries of a Thyra operator: a Tpetra matrix, a zero, identity or diagonal operator, or
/// any scaled, transposed, summed, multiplied or blocked combination of those. Teko's own explicit algebra
/// is wrong on several of these. The result may borrow the operator's arrays, so copy what must last.
MatrixPtr unwrap(const ThyraOperator& a);
/// The same with arrays of its own, and without stored zeros.
MatrixPtr copyOf(const ThyraOperator& a);

bool isBlocked(const ThyraOperator& a);
/// Collective. The same two for a square blocked operator, with a field for each block row.
BlockMatrixPtr unwrapBlocks(const ThyraOperator& a);
BlockMatrixPtr copyOfBlocks(const ThyraOperator& a);

/// A blocked operator from Tpetra matrices, any of which may be null. Wrong sizes are refused by name.
ThyraOperator blockedOperator(const std::vector<std::vector<RCP<const CrsMatrix>>>& blocks);

}  // namespace Pommel
