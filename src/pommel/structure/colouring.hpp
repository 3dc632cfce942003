#pragma once

#include "pommel/sparse/matrix.hpp"

namespace Pommel {

/// Collective. Splits the rows with a nonzero entry in `diagonal` into two fields, where all those entries
/// have one sign. Returns 1 for the rows of the smaller field, or nothing if there is no such split.
///
/// The sign of k_ij·k_ji/(k_ii·k_jj) is positive within a field and negative across a saddle point coupling,
/// whatever the scaling. So the fields are the two colours of a signed graph.
/// If other rows are known as constraints, the search starts only where couplings have the size of their
/// mirror images, which spares a convective block the cost.
Buffer<int> colourByCouplings(const MatrixPtr& k, const Values& diagonal, const ThyraSpace& space,
                              bool hasConstraints);

}  // namespace Pommel
