#pragma once

#include <algorithm>

namespace Pommel {

class Matrix;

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
  /// The share of those rows whose entries nearly cancel, as a differential operator's do.
  double balancedShare = 0;

  /// Assembly leaves errors of some 1e-15 in each entry, and a row adds up a hundred of them.
  static constexpr double assemblyRounding = 1e-10;
  /// A Jacobian by finite differences is right to eight digits. No mesh is so fine that convection this weak
  /// in a cell matters across the domain.
  static constexpr double negligibleSkewness = 1e-6;
  bool isSymmetric() const { return skewness < negligibleSkewness; }
  /// What the entries' errors may add to a row sum. In a symmetric matrix the skewness measures them.
  double noise() const {
    return std::max(assemblyRounding, isSymmetric() ? 10 * skewness : negligibleSkewness);
  }
  bool hasReaction() const { return reaction >= noise(); }
  /// Linear elements on a fair mesh stay below this share of positive links. Quadratic and edge elements
  /// exceed it.
  static constexpr double plainPositiveShare = 0.2;
  /// A row is balanced if its sum is below this share of its diagonal entry.
  static constexpr double balancedSum = 0.01;
  /// Whether a smoother alone inverts it. With random signs, a row in thirty is balanced by chance.
  bool isMassLike() const { return balancedShare < 0.04 && reaction > 0.3; }
  /// Rows beside a Dirichlet boundary are not balanced, and in a small mesh they are the majority.
  bool isDifferential() const { return balancedShare > 0.25; }
  bool hasManyPositiveLinks() const { return positiveShare >= plainPositiveShare; }
};

/// Collective. `Matrix::sample` keeps the result.
RowSample sampleRows(const Matrix& a);

/// A nearly symmetric matrix that maps more than constants to zero needs many positive links.
inline bool mayHaveLargeNullSpace(const RowSample& sample) {
  // Convection of this strength leaves no vector near the null space.
  constexpr double nearlySymmetric = 0.1;
  return sample.hasManyPositiveLinks() && sample.skewness <= nearlySymmetric;
}

}  // namespace Pommel
