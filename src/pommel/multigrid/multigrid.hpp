#pragma once

#include "pommel/sparse/inverse.hpp"

namespace Pommel {

struct MultigridOptions {
  /// A link is strong from this share of its row's strongest.
  double threshold = 0.45;
  /// Smoothing steps before and after each coarse correction.
  int sweeps = 1;
  /// A grid of at most this many rows is factored.
  int coarseSize = 500;
  /// Coarse corrections on the finest grid.
  int cycles = 1;
  /// A coarse grid with fewer rows on each rank moves to fewer ranks.
  int rowsPerRank = 1000;
  /// Whether the smoother takes the rows of a colour at once, as it must on a GPU.
  bool coloured = !deviceIsHost;
};

/// One cycle of smoothed aggregation multigrid, for a matrix with a positive diagonal.
///
/// Equal components of a vector field share one hierarchy and go through it together. `refresh` keeps the
/// transfers. The cycle is a fixed linear operator, and symmetric if the matrix is. `softModes`, such as
/// the rigid-body modes, serve where translations are not enough. Without them such modes are sought.
RCP<Inverse> multigridInverse(const BlockMatrixPtr& a, const MultigridOptions& options = {},
                              std::vector<Vector> softModes = {});

/// The same with a scalar smoother whatever the matrix. `components`, if given, label its rows.
RCP<Inverse> scalarMultigrid(const BlockMatrixPtr& a, const MultigridOptions& options,
                             Buffer<int> components = {});

/// A V-cycle through the given prolongators, from the finest on. The last grid is factored.
RCP<Inverse> multigridThrough(const std::vector<MatrixPtr>& prolongators, const BlockMatrixPtr& a,
                              const MultigridOptions& options);

/// The cycle of `scalar` for each of three components, which lie in the first three of each four entries of
/// its vectors.
RCP<Inverse> sharedMultigrid(const MatrixPtr& scalar, const MultigridOptions& options);

}  // namespace Pommel
