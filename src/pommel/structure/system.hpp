#pragma once

#include "pommel/operators/permutation.hpp"
#include "pommel/structure/entry_map.hpp"
#include "pommel/structure/fixed_rows.hpp"
#include "pommel/structure/null_space.hpp"
#include "pommel/structure/shape.hpp"
#include "pommel/structure/unknowns.hpp"

namespace Pommel {

/// The user's matrix K as the methods see it: a copy in blocks, in the positive form J·K, with its Dirichlet
/// rows and columns decoupled.
///
/// Its vectors hold one field after the other. All members that compute are collective.
class System {
 public:
  /// `k` is blocked, or flat with its fields described by `settings` or found.
  System(const ThyraOperator& k, const Settings& settings, const Requests& requests);
  /// New values for the unknowns of `earlier`. Its record of them is kept, if the pattern and the signs on
  /// the diagonal are as they were. If the values are too, the result may be `earlier` itself.
  static std::shared_ptr<const System> following(const std::shared_ptr<const System>& earlier,
                                                 const ThyraOperator& k);
  /// From blocks that were derived from another system's, and whose layouts have their sites. It shares what
  /// it can with `earlier`, if that is given.
  System(const BlockMatrix& k, const System* earlier);

  const BlockMatrixPtr& matrix() const { return form_.matrix; }
  const MatrixPtr& block(int i, int j) const { return form_.matrix->block(i, j); }
  const Layout& field(int i) const { return form_.matrix->field(i); }
  int fieldCount() const { return form_.matrix->fieldCount(); }
  const Layout& layout() const { return form_.matrix->rows(); }
  const Comm& comm() const { return layout().comm(); }
  Shape shape() const { return shapeOf(*form_.matrix); }
  const PositiveForm& form() const { return form_; }
  const Units& units() const { return units_; }
  const Unknowns& unknowns() const { return unknowns_; }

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

  /// What is wrong if a right-hand side in the user's order is not zero at an unused unknown; else nothing.
  std::string complaintAboutUnused(const ConstVector& user) const;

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
  System(const ThyraOperator& k, const BlockMatrix& source, const Digest& digest, const System& earlier);
  /// `source` holds the entries of `k`.
  void read(const ThyraOperator& k, const BlockMatrix& source, const System* earlier);
  /// Copies `source` into the fields, and puts those in order.
  SplitMatrix copyIntoFields(const BlockMatrix& source, const RowSummary& summary,
                             std::vector<NodeKeys>& keys);
  /// Finds the form and the units, and decouples the fixed rows and the penalties.
  void takeBlocks(SplitMatrix copy);
  void finish(const System* earlier);
  void findNullSpace();

  Settings settings_;
  std::optional<Requests> requests_;
  Unknowns unknowns_;
  /// For the next matrix of a loop. The first has no digest, and the first two have no map.
  std::optional<Digest> digest_;
  std::shared_ptr<const EntryMap> entries_;
  RowFlags fixedFlags_;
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
