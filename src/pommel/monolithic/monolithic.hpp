#pragma once

#include "pommel/sparse/inverse.hpp"

namespace Pommel {

struct MonolithicOptions {
  /// The smoother leaves out the entries below this, in units in which the pivots are 1.
  double threshold = 0.02;
  /// Whether it solves on patches, and not by incomplete LU.
  bool patches = false;
  /// 1 gives the smoother alone.
  int levels = 20;
  /// A coarse level with fewer rows on each rank moves to fewer ranks.
  int rowsPerRank = 1000;
};

/// Collective. One cycle of multigrid on all of K, which is in positive form and whose layouts have their
/// sites.
///
/// Each component of each quantity is aggregated on its own. A coarse pair of spaces would not be stable by
/// itself, so a constraint's coarse block gets a share of what eliminating the fine unknowns by their
/// diagonal would give it:
///
///     K_c = Pᵀ·(K + [0 0; 0 B·W·D⁻¹·Bᵀ])·P
///
/// W is 1 for an unknown that has no coarse space, such as a flux, which makes its elimination whole.
RCP<Inverse> monolithicMultigrid(const BlockMatrixPtr& k, const MonolithicOptions& options = {});

}  // namespace Pommel
