#pragma once

#include "pommel/sparse/matrix.hpp"

/// Cheap looks at an operator, from which methods and inner solvers are chosen. All are collective.
namespace Pommel {

/// The strength of convection across the whole domain, of the order of the Reynolds number.
double reynoldsNumber(const Matrix& a);
/// Whether a large part of the space is in or near A's null space, as for a curl-curl operator.
bool hasLargeNullSpace(const Matrix& a);

}  // namespace Pommel
