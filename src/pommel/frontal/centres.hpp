#pragma once

#include "pommel/frontal/node_order.hpp"

namespace Pommel {

/// A smaller graph with the same separators, which is ordered in a fraction of the time.
///
/// A node is *covered* by a neighbour that is linked to nearly all of its other neighbours, as the middle of
/// an edge is by both of its ends. The nodes that nothing covers are the *centres*. For finite elements of
/// higher order, they are the vertices of the mesh.
class Centres {
 public:
  /// `nodes` must outlive this.
  explicit Centres(const WeightedGraph& nodes);

  /// Two centres are linked if any nodes are that they cover. It is `nodes` itself if few are covered,
  /// or the mesh is not planar.
  const WeightedGraph& graph() const { return coverStarts_.empty() ? nodes_ : graph_; }
  /// From an order of the centres to one of all nodes. Each comes just before the first centre to cover it.
  Buffer<int> lifted(const Buffer<int>& order) const;

 private:
  /// Returns the number of times that each node is covered.
  Buffer<int> choose();
  void link(const Buffer<int>& timesCovered);
  template <class Visitor>
  void visitCovered(int centre, const Visitor& visit) const {
    for (int k = coverStarts_[centre]; k < coverStarts_[centre + 1]; ++k) visit(covered_[k]);
  }

  const WeightedGraph& nodes_;
  WeightedGraph graph_;
  /// The nodes that each centre covers, with itself last.
  Buffer<int> coverStarts_;
  Buffer<int> covered_;
};

}  // namespace Pommel
