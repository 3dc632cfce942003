#pragma once

#include "pommel/multigrid/hierarchy.hpp"
#include "pommel/multigrid/multigrid.hpp"

namespace Pommel {

/// Collective. Smoothed aggregation for A, whose vectors have `lanes` values in each row. `components`, if
/// given, label its rows. A mass matrix is only smoothed, unless `mustCoarsen`.
RCP<Hierarchy> aggregationHierarchy(const MatrixPtr& a, const MultigridOptions& options,
                                    Buffer<int> components, int lanes = 1, bool mustCoarsen = false);

}  // namespace Pommel
