#pragma once

#include <array>

#include "support/distributed.hpp"

namespace Pommel::Test {

/// Random Stokes or Darcy flow on a staggered grid, with parts that are almost or wholly cut off.
struct WeakSystem {
  enum class Link { Pocket, Seal, Neck, Pores };

  /// On about `cells` by `cells`. Walls resist flow up to `contrast` times as much as the rest.
  WeakSystem(Link link, int cells, double contrast, Random& random);

  /// The relative errors of the flow and of the pressure, which is taken up to a constant in each closed
  /// part.
  std::array<double, 2> errorsOf(const Dense& computed) const;

  Sparse k;
  Dense b;
  /// From banded elimination in extended precision.
  Dense x;
  int leading = 0;
  /// The pressure unknowns of each part that has no outlet.
  std::vector<std::vector<int>> closedParts;
};

/// For flow on a staggered grid, the pressure unknowns of each connected part in which every face lies
/// between two cells.
std::vector<std::vector<int>> findClosedParts(const Sparse& k, int leading);

}  // namespace Pommel::Test
