#pragma once

#include "pommel/sparse/block_matrix.hpp"

namespace Pommel {

/// J·K, for the row signs J that make K positive, with what was learnt on the way.
struct PositiveForm {
  BlockMatrixPtr matrix;
  /// For each field, its sign. A Dirichlet row takes the sign of its own entry instead.
  std::vector<double> fieldSigns;
  /// J, field after field.
  Buffer<signed char> rowSigns;
  /// For each field, whether each row has its diagonal entry alone.
  std::vector<Buffer<char>> dirichlet;
  /// For each field, positive numbers of the size of the diagonal of its Schur complement.
  std::vector<Values> pivots;
  /// For each field, the part of its pivots that comes through the earlier field it is coupled to.
  std::vector<Values> couplings;
};

/// Collective. A field's sign is that of most of its Schur complement's diagonal, which is right both where
/// the field's own block is zero and where that block outweighs the coupling.
/// With `rowByRow`, each row takes the sign of its own entry there.
PositiveForm positiveForm(const BlockMatrix& k, bool rowByRow = false);

/// For one field, whether each row has its diagonal entry alone.
Buffer<char> loneDiagonalRows(const BlockMatrix& k, int field);

/// Collective. The geometric mean of the positive values, sampled; 1 if there are none.
double typicalSize(const Comm& comm, const Values& values);

}  // namespace Pommel
