#pragma once

#include "pommel/multigrid/multigrid.hpp"
#include "pommel/unknowns/nodes.hpp"

namespace Pommel {

/// Collective. One cycle for a vector field whose components are coupled, as in elasticity. The finest grid
/// is smoothed node by node. The next is that of the linear elements if A's are quadratic, and aggregated
/// otherwise. Where that damps some errors poorly, the coarse grids also get `softModes`, or modes that
/// the cycle itself reveals, or the linear elements are factored.
RCP<Inverse> nodalMultigrid(const MatrixPtr& a, Nodes nodes, const MultigridOptions& options,
                            std::vector<Vector> softModes);

}  // namespace Pommel
