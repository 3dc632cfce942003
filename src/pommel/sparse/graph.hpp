#pragma once

#include "pommel/sparse/matrix.hpp"

namespace Pommel {

/// For each row, the first row of its connected part. Ghost columns are ignored.
Buffer<int> connectedParts(const Rows& rows);

/// Collective. For each local row, the lowest global id in its connected part.
Buffer<GlobalOrdinal> connectedParts(const Matrix& a);

/// Collective. Whether elimination causes almost no fill: the graph is little more than a forest.
bool isNearlyForest(const Matrix& a);

/// Collective. An estimate of the size of the graph's top separator, from breadth-first levels. It does not
/// depend on the number of ranks.
double separatorSize(const Matrix& a);

}  // namespace Pommel
