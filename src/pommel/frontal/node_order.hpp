#pragma once

#include "pommel/kernels/rows.hpp"

namespace Pommel {

/// The symmetric graph of a matrix's nodes, without loops.
struct NodeLinks {
  NodeLinks(const Rows& a, const Buffer<int>& leaders);

  int count() const { return static_cast<int>(weights.size()); }
  template <class Visitor>
  void visit(int node, const Visitor& visit) const {
    for (int k = starts[node]; k < starts[node + 1]; ++k) visit(neighbours[k]);
  }
  template <class Visitor>
  void visitRows(int node, const Visitor& visit) const {
    for (int k = rowStarts[node]; k < rowStarts[node + 1]; ++k) visit(rows[k]);
  }

  Buffer<int> nodeOf;
  /// The number of rows of each node, and those rows, node after node.
  Buffer<int> weights;
  Buffer<int> rowStarts;
  Buffer<int> rows;
  Buffer<int> starts;
  Buffer<int> neighbours;
};

/// The nodes in an order with little fill. The second is dearer, and empty without METIS.
Buffer<int> minimumDegreeOrder(const NodeLinks& graph);
Buffer<int> dissectionOrder(const NodeLinks& graph);

/// Moves each row whose diagonal is small to where the rows before it have given it a pivot.
Buffer<int> withConstraintsDelayed(const Rows& a, const NodeLinks& graph, Buffer<int> order);

}  // namespace Pommel
