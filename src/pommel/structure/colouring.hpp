#pragma once

#include "pommel/unknowns/row_summary.hpp"

namespace Pommel {

/// Collective. Splits the rows with a nonzero entry in `diagonal` into two fields, where all those entries
/// have one sign. Returns 1 for the rows of the field with fewer links, or nothing if there is no such split.
///
/// The sign of k_ij·k_ji/(k_ii·k_jj) is positive within a field and negative across a saddle point coupling,
/// whatever the scaling. So the fields are the two colours of a signed graph.
/// If other rows are known as constraints, the search starts only where couplings have the size of their
/// mirror images, which spares a convective block the cost.
Buffer<int> colourByCouplings(const MatrixPtr& k, const Values& diagonal, const RowSummary& summary,
                              const ThyraSpace& space, bool hasConstraints);

/// Collective. 1 for the constraints whose diagonal entry stands in for a zero, or nothing. That quotient is
/// then huge. Entries of the other sign than their neighbours' are left to be told by that.
Buffer<int> findTinyDiagonals(const MatrixPtr& k, const Values& diagonal, const RowSummary& summary);

/// Collective. Whether a saddle point coupling joins rows whose diagonal entries have one sign.
bool opposesRowsOfOneSign(const Matrix& k, const Values& diagonal);

}  // namespace Pommel
