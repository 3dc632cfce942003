#pragma once

#include "pommel/structure/requests.hpp"

namespace Pommel {

/// Collective. The vectors that coarse grids must keep for a matrix on a vector field: the "Near Null Space"
/// if it is supplied. Otherwise a constant in each component, and the rotations if the "Coordinates" of that
/// field are supplied.
///
/// There are none if A does not couple the components. No aggregate then holds two of them, so one constant
/// stands for all.
std::vector<Vector> nearNullSpace(const Matrix& a, const Requests& requests);

/// Collective. The same, or none if the user has supplied neither.
std::vector<Vector> suppliedModes(const Matrix& a, const Requests& requests);

}  // namespace Pommel
