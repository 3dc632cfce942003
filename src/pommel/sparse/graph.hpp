#pragma once

#include "pommel/sparse/matrix.hpp"

namespace Pommel {

/// For each row, the first row of its connected part. Ghost columns are ignored.
Buffer<int> connectedParts(const Rows& rows);

/// Collective. For each local row, the lowest global id in its connected part.
Buffer<GlobalOrdinal> connectedParts(const Matrix& a);

/// The entry (i, j) of a local row; 0 if there is none.
inline double entryAt(const Rows& rows, int i, int j) {
  const int* columns = rows.columns.data();
  const int* end = columns + rows.starts(i + 1);
  const int* found = std::find(columns + rows.starts(i), end, j);
  return found != end ? rows.values(found - columns) : 0;
}

/// The listed rows in an order in which linked ones lie close together, and those without links last. That is
/// the present order unless it is scattered, and a breadth-first one otherwise.
Buffer<int> localOrder(const Rows& rows, Buffer<int> listed);

/// The breadth-first order in any case.
Buffer<int> breadthFirstOrder(const Rows& rows, const Buffer<int>& listed);

/// A well-mixed number, for hash tables and for sums that identify a set.
inline std::uint64_t scrambled(std::uint64_t bits) {
  bits = (bits ^ bits >> 32) * 0x9E3779B97F4A7C15ULL + 1;
  return (bits ^ bits >> 29) * 0xD6E8FEB86659FD93ULL;
}

/// Collective. Whether elimination causes almost no fill: the graph is little more than a forest.
bool isNearlyForest(const Matrix& a);

/// Collective. The number of links from one end of the graph to each row, and 0 for the rows of other
/// connected parts.
Values distancesFromOneEnd(const Matrix& a);

/// Collective. An estimate of the size of the graph's top separator, from breadth-first levels. It does not
/// depend on the number of ranks.
double separatorSize(const Matrix& a);

}  // namespace Pommel
