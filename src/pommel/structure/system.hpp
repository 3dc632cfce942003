#pragma once

#include "pommel/operators/permutation.hpp"
#include "pommel/structure/fields.hpp"
#include "pommel/structure/null_space.hpp"
#include "pommel/structure/shape.hpp"

namespace Pommel {

/// The user's matrix K as the methods see it: a copy in blocks, in the positive form J·K.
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

  /// The null vectors of K that were found or supplied, and those of its transpose that were found.
  const Subspace& nullSpace() const { return nullSpace_; }
  const Subspace& leftNullSpace() const { return leftNullSpace_; }
  bool hasConstantMode(int field) const { return constants_.right[field]; }

  /// From the user's order to this one, and back. A right-hand side also takes the signs J.
  void importRhs(const ConstVector& user, const Vector& own) const;
  void importSolution(const ConstVector& user, const Vector& own) const { permutation_.gather(user, own); }
  void exportSolution(const ConstVector& own, const Vector& user) const { permutation_.scatter(own, user); }

  /// What was found, in sentences for the report.
  std::vector<std::string> findings() const;

 private:
  void analyse(const BlockMatrix& blocks);
  /// Takes blocks with the pattern and the signs of `earlier`. False if they are null, or need other signs.
  bool follow(const System& earlier, const BlockMatrixPtr& blocks);
  void findNullSpace();

  Fields fields_;
  std::vector<int> order_;
  Permutation permutation_;
  PositiveForm form_;
  DeviceArray<signed char> signs_;
  ConstantModes constants_;
  std::vector<Vector> suppliedNullVectors_;
  Subspace nullSpace_;
  Subspace leftNullSpace_;
};

}  // namespace Pommel
