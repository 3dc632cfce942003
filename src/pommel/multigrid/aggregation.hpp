#pragma once

#include "pommel/sparse/matrix.hpp"

namespace Pommel {

struct Coarsening {
  /// Null if no row needs a coarse grid.
  MatrixPtr prolongator;
  /// The component of each coarse unknown; empty if the fine ones had none.
  Buffer<int> components;
};

/// Collective. Smoothed aggregation (Vaněk, Mandel, Brezina 1996) for a matrix whose smooth modes are
/// locally constant in each component. A link is strong if it is negative and at least `threshold` times its
/// row's strongest. Aggregates stay within a rank.
/// Jacobi's method smooths the transfer, with `damping`. Its filtered matrix has a spectral radius of at most
/// 2, so the usual 3/(2ρ) needs no estimate.
Coarsening coarsen(const Matrix& a, const Buffer<int>& components, double threshold, double damping = 0.75);

}  // namespace Pommel
