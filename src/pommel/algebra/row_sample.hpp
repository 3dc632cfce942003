#pragma once

#include "pommel/algebra/matrix.hpp"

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
};

/// Collective.
RowSample sampleRows(const Matrix& a);

/// A nearly symmetric matrix that maps more than constants to zero needs many positive links.
inline bool mayHaveLargeNullSpace(const RowSample& sample) {
  return sample.positiveShare >= 0.2 && sample.skewness <= 0.1;
}

}  // namespace Pommel
