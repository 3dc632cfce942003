#pragma once

#include "pommel/sparse/matrix.hpp"

namespace Pommel {

/// The unknowns of a vector field, grouped by the point at which they sit. A node may lack components that
/// are prescribed, or that another rank owns.
struct Nodes {
  /// Components for each node: 2 or 3.
  int width;
  Layout layout;
  /// The row of each component of each node, or −1.
  Buffer<int> rows;
  /// For each extended column of the matrix, 4·node + component, with the nodes of `ghosts` after this
  /// rank's. It is −1 for a row with a lone diagonal entry.
  Buffer<int> slots;
  GlobalIds ghosts;

  int row(int node, int component) const { return rows[std::size_t{1} * node * width + component]; }
  int extendedCount() const { return layout.size() + static_cast<int>(ghosts.size()); }
  /// The component of each local row, and 0 where it has none.
  Buffer<int> components(int rowCount) const;
};

/// Collective. From the leader and the component of each row, as `Sites` has them. With `reorder`, linked
/// nodes get close numbers.
Nodes numberedNodes(const Matrix& a, int width, const Buffer<int>& leaders, Buffer<int> components,
                    bool reorder);

}  // namespace Pommel
