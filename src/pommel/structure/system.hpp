#pragma once

#include "pommel/operators/permutation.hpp"
#include "pommel/structure/fields.hpp"
#include "pommel/structure/fixed_rows.hpp"
#include "pommel/structure/null_space.hpp"
#include "pommel/structure/shape.hpp"

namespace Pommel {

/// The user's matrix K as the methods see it: a copy in blocks, in the positive form J·K, with its Dirichlet
/// rows and columns decoupled.
///
/// Its vectors hold one field after the other. All members that compute are collective.
class System {
 public:
  /// `k` is blocked, or flat with its fields described by `settings` or found.
  System(const ThyraOperator& k, const Settings& settings, const Requests& requests);
  /// New values for the unknowns of `earlier`, whose fields are kept.
  System(const ThyraOperator& k, const System& earlier);

  const BlockMatrixPtr& matrix() const { return form_.matrix; }
  const MatrixPtr& block(int i, int j) const { return form_.matrix->block(i, j); }
  const Layout& field(int i) const { return form_.matrix->field(i); }
  int fieldCount() const { return form_.matrix->fieldCount(); }
  const Layout& layout() const { return form_.matrix->rows(); }
  const Comm& comm() const { return layout().comm(); }
  Shape shape() const { return shapeOf(*form_.matrix); }
  const PositiveForm& form() const { return form_; }
  const Units& units() const { return units_; }

  /// The null vectors of K that were found or supplied, and those of its transpose that were found.
  const Subspace& nullSpace() const { return nullSpace_; }
  const Subspace& leftNullSpace() const { return leftNullSpace_; }
  bool hasConstantMode(int field) const { return constants_.right[field]; }

  /// The values that a right-hand side prescribes.
  using BoundaryValues = std::vector<Vector>;
  /// Imports a right-hand side, and moves its boundary values to the other rows. An initial guess x, if
  /// given, is imported already and is made to fit.
  BoundaryValues reduce(const ConstVector& user, const Vector& b, const Vector& x = {}) const;
  /// Turns the solution for that b into the whole one, in this order.
  void restore(const BoundaryValues& values, const Vector& x) const;
  /// The boundary values in their places, and zeros.
  Vector spread(const BoundaryValues& values) const;

  /// By how much the user's rows differ in scale, so that some may hide the others in a residual.
  double rowImbalance() const;
  /// Whether that is so much that a usual tolerance of 1e-8 leaves under three digits to the smallest rows.
  bool hasUnevenRows() const { return rowImbalance() > 1e5; }

  /// From the user's order to this one, and back. A right-hand side also takes the signs J.
  void importRhs(const ConstVector& user, const Vector& own) const;
  void importSolution(const ConstVector& user, const Vector& own) const { permutation_.gather(user, own); }
  void exportSolution(const ConstVector& own, const Vector& user) const { permutation_.scatter(own, user); }

  /// What was found, in sentences for the report.
  std::vector<std::string> findings() const;

 private:
  void analyse(const BlockMatrix& blocks);
  /// Decouples the Dirichlet rows, and finds the form and the units of the rest. `signs`, if given, had been
  /// applied.
  void takeBlocks(BlockMatrixPtr k, const signed char* signs);
  /// Takes blocks with the pattern and the signs of `earlier`. False if they are null, or need other signs.
  bool follow(const System& earlier, const BlockMatrixPtr& blocks);
  void findNullSpace();

  Fields fields_;
  std::vector<int> order_;
  Permutation permutation_;
  std::vector<FixedRows> fixed_;
  PositiveForm form_;
  Units units_;
  DeviceArray<signed char> signs_;
  ConstantModes constants_;
  std::vector<Vector> suppliedNullVectors_;
  Subspace nullSpace_;
  Subspace leftNullSpace_;
};

}  // namespace Pommel
