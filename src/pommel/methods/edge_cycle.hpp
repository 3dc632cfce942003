#pragma once

#include "pommel/gauge/node_graph.hpp"
#include "pommel/setup/context.hpp"

namespace Pommel {

/// Collective. An approximate inverse of the curl–curl operator A on the complement of the gradients, after
/// Hiptmair and Xu (2007): smooth, correct in a space of nodal vector fields, and smooth again. `laplacian`
/// is the nodal one.
OperatorPtr edgeCycle(Context& context, const MatrixPtr& a, const NodeGraph& graph,
                      const MatrixPtr& laplacian);

}  // namespace Pommel
