#pragma once

#include "pommel/preconditioner/preconditioner.hpp"
#include "pommel/solver/weak_links.hpp"

namespace Pommel {

/// What the solves with one matrix have learnt of its null space. All members that compute are collective.
///
/// A solve recovers all of a vector z from K·z but its part in the null space, and that is how null vectors
/// are found. One of the transpose proves a right-hand side inconsistent. For a saddle point matrix it is
/// nearly always one of K with a factor on each row, so that is tried first, and corrected if need be.
class Singularity {
 public:
  Singularity(const Preconditioner& preconditioner, const WeakLinks& weakLinks);

  /// Searches once for each stage whose set-up gives cause: a shifted factorisation, one that magnifies a
  /// random vector too much, or a singular inner matrix.
  void examineStage();
  /// Searches whatever the set-up says, once for each stage. Returns whether it found a new null vector of K
  /// or of its transpose.
  bool search();

  /// Whether the preconditioner all but ignores some errors, which only an iteration then shows.
  bool hasWeakModes() const { return weak_; }
  /// Whether even the iteration did not resolve them.
  bool hasUnresolvedModes() const { return unresolved_; }
  /// The dimension of the null space as far as it is known, and whether it is larger still.
  int nullity() const { return right_.natural.dimension(); }
  bool isIncomplete() const { return incomplete_; }
  /// The number of known null vectors of K and of its transpose together.
  int knownVectors() const { return nullity() + left_.natural.dimension(); }

  /// Takes from b what lies outside the range.
  void makeConsistent(const Vector& b) const;
  /// Takes from x its part in the null space.
  void removeDrift(const Vector& x) const;

  /// `inverse`, kept from magnifying the null vectors that its set-up did not know.
  OperatorPtr withoutDrift(const OperatorPtr& inverse) const;

  /// Whether w is orthogonal to the range of K.
  bool isLeftNullVector(const ConstVector& w) const;

  /// x ≈ K⁻¹·b in natural units, by an iteration of its own that corrects the levels behind weak links.
  Outcome solve(const ConstVector& b, const Vector& x, KrylovOptions options) const;
  void solve(const ConstVector& b, const Vector& x, double tolerance) const;

 private:
  /// One space, with a basis in the user's units and one in natural units.
  struct Space {
    Subspace user;
    Subspace natural;
  };

  /// `toNatural` multiplies a vector from which the space is removed. The projection is orthogonal in the
  /// user's units, unless those are so uneven that it would magnify the vector.
  void remove(const Space& space, const ConstVector& toNatural, const Vector& v) const;
  /// Returns whether z was new.
  bool add(const ConstVector& z, bool knownLeft);
  /// Adds the constants that are null vectors once the unknowns that are tied to them follow.
  void addTiedConstants();
  /// v, with each field's sign opposite to its parent's. In natural units that turns K nearly into its
  /// transpose.
  void alternateSigns(const Vector& v) const;
  /// Finds the null vectors of the transpose that are no mirror images of K's.
  void completeLeftSpace();
  bool isFactored() const { return preconditioner_.isNearlyDirect() || preconditioner_.hasShiftedFactors(); }
  bool hasUnshiftedFactors() const {
    return preconditioner_.isNearlyDirect() && !preconditioner_.hasShiftedFactors();
  }
  bool magnifiesTooMuch() const;
  /// What is left of a random vector after solves; nothing if they recover it all.
  std::optional<Vector> unrecovered(unsigned seed);
  /// z −= P⁻¹·K·z
  void contract(const Vector& z) const;
  double naturalSize(const ConstVector& x) const;
  /// Sets those fields of v to zero in which z holds nothing but noise.
  void clearWhereNegligible(const ConstVector& z, const Vector& v) const;
  bool isNullVector(const ConstVector& z) const;

  const Preconditioner& preconditioner_;
  const System& system_;
  const WeakLinks& weakLinks_;
  Space right_;
  Space left_;
  /// The set-ups that were examined and searched last.
  Count examined_ = -1;
  Count searched_ = -1;
  bool weak_ = false;
  bool unresolved_ = false;
  bool incomplete_ = false;
};

}  // namespace Pommel
