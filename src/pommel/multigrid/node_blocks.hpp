#pragma once

#include "pommel/multigrid/sweep_order.hpp"
#include "pommel/unknowns/nodes.hpp"

namespace Pommel {

/// Rows of small dense blocks, each stored column after column. One more value follows the last.
using BlockRows = DeviceRows<float>;

/// A matrix as a block for each link between two nodes, in the parts that a sweep reads.
struct NodeBlocks {
  /// These are scaled by the inverse of the diagonal block. `outside` has what the order leaves outside, for
  /// the nodes `outsideNodes`.
  BlockRows lower;
  BlockRows upper;
  BlockRows outside;
  DeviceArray<int> outsideNodes;
  /// For each node, its diagonal block over `unit`, and the inverse of that.
  DeviceArray<float> diagonal;
  DeviceArray<float> inverse;
};

NodeBlocks nodeBlocks(const Matrix& a, const Nodes& nodes, const SweepOrder& order, double unit);

}  // namespace Pommel
