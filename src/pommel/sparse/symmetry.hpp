#pragma once

#include <optional>

#include "pommel/sparse/block_matrix.hpp"

namespace Pommel {

/// Whether A is symmetric to rounding, by comparing yᵀA·x with xᵀA·y for random vectors.
bool isSymmetric(const Operator& a);

/// Factors, one for each block row, that make K symmetric; nothing if there are none. The first is 1.
std::optional<std::vector<double>> symmetrisingFactors(const BlockMatrix& k);

/// K with each block row multiplied by its factor.
BlockMatrixPtr withScaledRows(const BlockMatrix& k, const std::vector<double>& factors);

}  // namespace Pommel
