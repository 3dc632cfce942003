#pragma once

#include "pommel/sparse/matrix.hpp"

namespace Pommel {

/// A discrete gradient G, read as a graph: each row is an edge between the nodes in its two columns. A row
/// with one entry leads to the boundary, which counts as one more node. All members are collective.
class NodeGraph {
 public:
  /// Scales the columns so that G maps constants to zero. Throws Error if a row has over two entries.
  NodeGraph(MatrixPtr gradient, MatrixPtr transpose);

  const MatrixPtr& gradient() const { return gradient_; }
  const MatrixPtr& transpose() const { return transpose_; }

  /// 0 for the edges of a spanning forest, and 1 for the others.
  Values cotree() const;

 private:
  MatrixPtr gradient_;
  MatrixPtr transpose_;
};

}  // namespace Pommel
