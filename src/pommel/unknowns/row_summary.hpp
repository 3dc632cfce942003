#pragma once

#include "pommel/sparse/block_matrix.hpp"

namespace Pommel {

/// A number for each local row. Rows with the same one may belong to one node.
using NodeKeys = Buffer<std::uint64_t>;

/// What one pass over the user's matrix tells of each local row, while it still has its stored zeros.
struct RowSummary {
  /// From the stored columns, which are the mesh's own graph.
  NodeKeys keys;
  Values diagonal;
  /// The number of nonzero entries beside the diagonal, and the sum of their sizes.
  Buffer<int> links;
  Values linkWeights;
  /// Whether the row and its column hold nothing but zeros.
  Buffer<char> unused;

  int size() const { return static_cast<int>(keys.size()); }
  /// Whether the row is its unknown's whole equation.
  bool isFixed(int i) const { return links[i] == 0 && (diagonal[i] != 0 || unused[i] != 0); }
  /// It changes with the pattern, the signs and zeros on the diagonal, and the fixed rows.
  std::uint64_t fingerprint() const;
};

/// Collective. Throws Error for NaN or inf.
RowSummary summariseRows(const BlockMatrix& k);

/// From A's own columns.
NodeKeys patternKeys(const Matrix& a);

}  // namespace Pommel
