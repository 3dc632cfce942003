#pragma once

#include "pommel/structure/system.hpp"

namespace Pommel {

/// W·K·x = W·b for a diagonal W, with the preconditioner to match. W sets the norm that an iteration
/// minimises. All members are collective.
class WeightedSystem {
 public:
  /// The user's own norm, as far as that is within a factor `latitude` of the natural one in every row.
  static WeightedSystem near(const System& system, const OperatorPtr& inverse, double latitude);
  /// With the signs and factors that make K symmetric. Throws Error unless it is, with a positive definite
  /// preconditioner.
  static WeightedSystem forMinres(const System& system, const OperatorPtr& inverse);

  const Operator& matrix() const { return *matrix_; }
  const Operator& preconditioner() const { return *preconditioner_; }

  /// W·v, which may be v itself.
  ConstVector weighted(const ConstVector& v) const;
  /// W⁻¹·v, which may be v itself, and is valid until the next use of this system.
  ConstVector unweighted(const ConstVector& v) const;

 private:
  WeightedSystem(const System& system, const OperatorPtr& inverse)
      : matrix_(system.matrix()), preconditioner_(inverse) {}
  void weigh(const Vector& weights);

  OperatorPtr matrix_;
  OperatorPtr preconditioner_;
  bool plain_ = true;
  Vector weights_;
  Vector work_;
};

}  // namespace Pommel
