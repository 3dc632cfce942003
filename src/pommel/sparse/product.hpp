#pragma once

#include "pommel/sparse/matrix.hpp"

/// Products of sparse matrices. All are collective and run on the host.
namespace Pommel {

/// A·B; null if either is null. A later product on the same two patterns computes only the values.
MatrixPtr product(const MatrixPtr& a, const MatrixPtr& b);

/// The diagonal of A·diag(weights)·B, without the product.
Values diagonalOfProduct(const MatrixPtr& a, const Values& weights, const MatrixPtr& b);

/// A row with more entries than this would make a product dense.
int denseRowLength(const Layout& columns);

struct SparseProduct {
  MatrixPtr matrix;
  /// False if dense rows of B were left out.
  bool exact;
};

/// A·diag(weights)·B, where a dense row of B, which would fill the result, adds to the diagonal alone.
SparseProduct sparseProduct(const MatrixPtr& a, const Values& weights, const MatrixPtr& b);

}  // namespace Pommel
