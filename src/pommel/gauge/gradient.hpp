#pragma once

#include "pommel/sparse/block_matrix.hpp"

/// The discrete gradient G of a pair [A U; L C] of edge and node unknowns, for which A·G = 0. All functions
/// are collective.
namespace Pommel {

/// Whether a sample of the constraints each has a null vector of A among the unknowns that it touches.
bool hasLocalNullVectors(const BlockMatrix& k);

/// Gᵀ, with that null vector as the row of each constraint. Its largest entry is ±1, and L·G has a negative
/// diagonal. Throws Error if a constraint has none.
MatrixPtr localNullVectors(const BlockMatrix& k);

/// Whether A·G = 0, to the digits that G can be recovered to.
bool annihilates(const Matrix& a, const Matrix& gradient);

}  // namespace Pommel
