#pragma once

#include "pommel/kernels/rows.hpp"

namespace Pommel {

/// A symmetric graph without loops. Each list of neighbours ascends.
struct WeightedGraph {
  int count() const { return static_cast<int>(weights.size()); }
  int degree(int node) const { return starts[node + 1] - starts[node]; }
  template <class Visitor>
  void visit(int node, const Visitor& visit) const {
    for (int k = starts[node]; k < starts[node + 1]; ++k) visit(neighbours[k]);
  }

  /// The number of rows that each node stands for.
  Buffer<int> weights;
  Buffer<int> starts;
  Buffer<int> neighbours;
};

/// The graph of a matrix's nodes.
struct NodeLinks : WeightedGraph {
  NodeLinks(const Rows& a, const Buffer<int>& leaders);

  template <class Visitor>
  void visitRows(int node, const Visitor& visit) const {
    for (int k = rowStarts[node]; k < rowStarts[node + 1]; ++k) visit(rows[k]);
  }

  Buffer<int> nodeOf;
  /// The rows, node after node.
  Buffer<int> rowStarts;
  Buffer<int> rows;
};

/// The nodes in an order with little fill. The second is dearer, and empty without METIS.
Buffer<int> minimumDegreeOrder(const WeightedGraph& graph);
Buffer<int> dissectionOrder(const WeightedGraph& graph);

/// Moves each row whose diagonal is small to where the rows before it have given it a pivot.
Buffer<int> withConstraintsDelayed(const Rows& a, const NodeLinks& graph, Buffer<int> order);

}  // namespace Pommel
