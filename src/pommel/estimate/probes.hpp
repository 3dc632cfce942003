#pragma once

#include "pommel/structure/system.hpp"

/// Cheap looks at an operator, from which methods and inner solvers are chosen. All are collective.
namespace Pommel {

/// Averages over a sample of the rows that have entries off the diagonal.
struct RowSample {
  /// The share of all rows that have such entries.
  double coupledShare = 0;
  /// The positive share of those entries' weight: 0 for a finite difference Laplacian.
  double positiveShare = 0;
  /// The median of |row sum|/diagonal: 0 for pure diffusion and convection.
  double reaction = 0;
  /// The skew part's weight over the diagonal, a cell Péclet number.
  double skewness = 0;
  /// The largest diagonal entry over the smallest.
  double contrast = 1;
};
RowSample sampleRows(const Matrix& a);

/// The strength of convection across the whole domain, of the order of the Reynolds number.
double reynoldsNumber(const Matrix& a);

/// Whether a large part of the space is in or near A's null space, as for a curl-curl operator.
bool hasLargeNullSpace(const Matrix& a);

/// What a sparse factorisation of the whole system would cost, in iterations with multigrid.
double factorisationCost(const System& system);

}  // namespace Pommel
