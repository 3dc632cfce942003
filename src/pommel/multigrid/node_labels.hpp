#pragma once

#include "pommel/multigrid/nodes.hpp"

namespace Pommel {

/// Collective. Takes nodes that are complete or have one row, and orders the rows of each so that a component
/// means the same direction at all of them. Returns whether that succeeded: a constant in one component must
/// then exert no force on another.
bool labelComponents(const Matrix& a, Nodes& nodes);

}  // namespace Pommel
