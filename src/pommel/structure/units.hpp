#pragma once

#include "pommel/structure/positive_form.hpp"

namespace Pommel {

/// Factors for which diag(rows)·K·diag(columns) has pivots near 1, and no large entry.
///
/// That matrix is the same, up to modest factors, however the user has scaled rows, columns or fields. So
/// rows∘r is a residual, and x/columns a solution, in units that no such scaling changes.
struct Units {
  Vector rows;
  Vector columns;
  /// The least and the greatest factor on a row that is no Dirichlet row.
  double leastRow = 1;
  double greatestRow = 1;
  /// Whether rows and columns within a field had been scaled unlike each other.
  bool rebalanced = false;
  /// The local rows whose diagonal entry may far outweigh their others.
  Buffer<int> dominantRows;
};

/// In natural units, the other entries of a row with a penalty of 1e4 come to about a fifth of this.
constexpr double penaltyCoupling = 0.05;

/// Collective. For a matrix that is scaled field by field, it costs one product.
Units naturalUnits(const PositiveForm& form);

/// Collective. For each field, the factor on its rows that gives each coupling the norm of its mirror image.
std::vector<double> balancingFactors(const BlockMatrix& k);

}  // namespace Pommel
