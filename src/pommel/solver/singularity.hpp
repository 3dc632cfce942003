#pragma once

#include "pommel/structure/system.hpp"

namespace Pommel {

/// What one solve knows of the null vectors of K and of its transpose. All members that compute are
/// collective.
///
/// A null vector of the transpose proves a right-hand side inconsistent. For a saddle point matrix it is
/// nearly always a null vector of K with a factor on each field, so that is tried, and then verified.
class Singularity {
 public:
  explicit Singularity(const System& system);

  const Subspace& right() const { return right_; }
  const Subspace& left() const { return left_; }

  /// Whether w is orthogonal to the range of K, judged in units in which all pivots are 1.
  bool isLeftNullVector(const ConstVector& w) const;

  /// Looks for a further pair of null vectors that explains why `b` cannot be reached, and returns whether
  /// there is one. `solve(rhs, x)` improves x for a consistent system.
  /// `residual` is the norm of a residual that has been reached for b.
  bool search(const ConstVector& b, double residual,
              const std::function<void(const ConstVector&, const Vector&)>& solve);

 private:
  /// y = x, with each field multiplied by a power of the factor that would make K symmetric.
  void mirror(const ConstVector& x, const Vector& y, int power) const;
  bool addPair(const Vector& z);

  const System& system_;
  Subspace right_;
  Subspace left_;
};

}  // namespace Pommel
