#pragma once

#include "pommel/multigrid/aggregation.hpp"
#include "pommel/unknowns/nodes.hpp"

namespace Pommel {

/// Collective. For quadratic elements, the interpolation from the linear ones on the same mesh, which holds
/// every rigid motion exactly. Its prolongator is null for other elements. `graph` links the nodes of A.
///
/// The cells around an edge are among those around either of its ends. So a vertex is a node whose neighbours
/// are not all another's, and any other node lies midway between the vertices that share all of its
/// neighbours.
Coarsening linearElements(const Matrix& a, const Nodes& nodes, const Matrix& graph);

}  // namespace Pommel
