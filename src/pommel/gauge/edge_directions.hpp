#pragma once

#include "pommel/gauge/node_graph.hpp"

namespace Pommel {

/// Collective. Three vector fields that are smooth, and orthonormal at each point, as the four-lane values of
/// their edge unknowns. They stand in for the edges' directions. An edge that leads to a Dirichlet boundary
/// gets zeros.
///
/// The fields are made from the gradients of `coordinates`. Without those, three smooth functions of the
/// nodal `laplacian` serve.
Values edgeDirections(const NodeGraph& graph, const MatrixPtr& laplacian, std::vector<Vector> coordinates);

/// One half for each end of each edge: the interpolation from nodes to the midpoints of the edges.
MatrixPtr midpoints(const NodeGraph& graph);

}  // namespace Pommel
