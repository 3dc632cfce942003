#pragma once

#include "pommel/sparse/matrix.hpp"

namespace Pommel {

/// Ruiz's iteration: improves `rows` and `columns` until each row and column of diag(rows)·A·diag(columns)
/// has a largest entry near 1. A symmetric matrix with equal starting factors keeps them equal.
void equilibrate(const MatrixPtr& a, Values& rows, Values& columns);

}  // namespace Pommel
