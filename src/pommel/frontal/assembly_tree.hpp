#pragma once

#include "pommel/kernels/rows.hpp"

namespace Pommel {

/// The symbolic phase of a multifrontal factorisation. A *place* is an unknown's number in the order of
/// elimination.
struct AssemblyTree {
  /// A dense matrix, which eliminates the places `first` to `first + pivots` and updates those of its border.
  struct Front {
    int first;
    int pivots;
    std::size_t borderStart;
    int borderSize;
    /// Fronts come after their children, and the last child just before its parent.
    int children;
    int depth;

    std::size_t size() const { return std::size_t{1} * pivots + borderSize; }
  };
  std::vector<Front> fronts;
  /// The places of each border, ascending.
  Buffer<int> borders;
  /// The row at each place, and the place of each row.
  Buffer<int> rowAt;
  Buffer<int> placeOf;

  /// For one triangle.
  double entries = 0;
  double flops = 0;

  /// The order of the nodes before any were delayed, and the flops that it took when it was found.
  struct Order {
    Buffer<int> nodes;
    double flops = 0;
  };
  Order order;
};

/// For a whole matrix, scaled to pivots near 1. Rows with one `leader` are eliminated together. A row with a
/// small diagonal entry waits until the rows before it have given it a pivot. No better order is sought for a
/// tree that will have over `mostFlops` anyway, nor where the `earlier` one is still good.
AssemblyTree assemblyTree(const Rows& a, const Buffer<int>& leaders, double mostFlops,
                          const AssemblyTree::Order& earlier);

}  // namespace Pommel
