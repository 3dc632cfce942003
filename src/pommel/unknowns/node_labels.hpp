#pragma once

#include "pommel/unknowns/nodes.hpp"

namespace Pommel {

/// Collective. The check of any guess at the components: a constant in one must exert no force on another.
/// `components` are those of the local rows, and −1 for rows that do not count.
bool separatesComponents(const Matrix& a, const Buffer<int>& components);

/// Collective. Takes nodes that are complete or have one row, and orders the rows of each so that a component
/// means the same direction at all of them. The complete nodes are left alone if they are `trusted`.
void labelComponents(const Matrix& a, Nodes& nodes, bool trusted);

/// Gives one leader to those nodes of one row that belong together, once their components are known.
void joinSingleRows(const Matrix& a, const Nodes& nodes, Buffer<int>& leaders);

}  // namespace Pommel
