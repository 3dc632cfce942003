#pragma once

#include "pommel/sparse/matrix.hpp"

namespace Pommel {

/// A link between two unknowns, or between two groups of them.
struct GraphLink {
  int from;
  int to;
  double weight;
};

/// The parts of a graph that only bottlenecks join. All but `labels` is the same on every rank.
struct Regions {
  /// For each local unknown; −1 for one without links.
  Buffer<int> labels;
  /// For each region, its number of unknowns, and the sum over them of the weights of their links.
  Values sizes;
  Values volumes;
  /// The sum of the links between each two regions that touch.
  Buffer<GraphLink> links;

  int count() const { return static_cast<int>(sizes.size()); }
  /// Whether links of this total weight are a bottleneck for the region. Half of a square grid of n unknowns
  /// hangs on a share 0.35/√n of its volume, and half of a cube on more. A bottleneck has under
  /// `narrowness`/√n.
  bool hangsBy(double weight, int region, double narrowness) const;
};

/// Collective. The ends of `links` are extended indices of `halo`, which is on `layout`.
Regions findRegions(const Layout& layout, const Halo& halo, Buffer<GraphLink> links, double narrowness);

/// Collective. The entries of all ranks, in the order of the ranks.
std::vector<Entry> entriesOfAllRanks(const Comm& comm, const std::vector<Entry>& own);

}  // namespace Pommel
