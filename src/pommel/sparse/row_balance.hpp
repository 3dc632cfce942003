#pragma once

#include "pommel/sparse/matrix.hpp"

namespace Pommel {

double rowSum(const Matrix& a, int i);

/// Collective. Whether every row sums to zero, up to the rounding of assembly. Dirichlet rows do not count.
bool mapsConstantToZero(const Matrix& a);

}  // namespace Pommel
