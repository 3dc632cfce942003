#pragma once

#include <optional>

#include "pommel/sparse/block_matrix.hpp"

/// The discrete gradient G of a pair [A U; L C] of edge and node unknowns. Without a mass term A·G = 0, and
/// with one A·G = c·U for some number c. All functions are collective.
namespace Pommel {

enum class Gradients { None, MappedToZero, MappedToConstraints };

/// What A does to a vector among the unknowns that a constraint touches, for each of a sample of the
/// constraints.
Gradients sampleGradients(const BlockMatrix& k);

/// Gᵀ, with that vector as the row of each constraint. Its largest entry is ±1, and L·G has a negative
/// diagonal. Throws Error if a constraint has none.
MatrixPtr localGradients(const BlockMatrix& k, Gradients kind);

/// The number c, if A·G = c·U to the digits that G can be recovered to.
std::optional<double> massFactor(const BlockMatrix& k, const Matrix& gradient);

}  // namespace Pommel
