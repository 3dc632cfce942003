#pragma once

#include "pommel/multigrid/multigrid.hpp"
#include "pommel/multigrid/vector_field.hpp"

namespace Pommel {

/// Collective. Prolongators, from the finest on, for coarse grids that hold the translations and `modes`.
///
/// Scalar aggregation of the nodes gives functions that sum to 1. Each of them times each mode is a coarse
/// function, so the modes are interpolated exactly, and no smoothing with the whole matrix is needed.
/// `incidence` has a 1 at the node of each row that is not prescribed.
std::vector<MatrixPtr> modeTransfers(const VectorField& field, const MatrixPtr& incidence,
                                     const std::vector<Vector>& modes, const MultigridOptions& options);

}  // namespace Pommel
