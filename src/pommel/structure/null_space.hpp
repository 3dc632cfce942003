#pragma once

#include "pommel/structure/units.hpp"

namespace Pommel {

/// An orthonormal set of vectors.
class Subspace {
 public:
  Subspace() = default;
  explicit Subspace(Comm comm) : comm_(std::move(comm)) {}

  int dimension() const { return static_cast<int>(basis_.size()); }
  const std::vector<Vector>& basis() const { return basis_; }

  /// Collective. Adds the part of x that is new, if there is one, and takes x over.
  void add(const Vector& x);
  /// Collective. Removes x's part in the subspace, and returns the norm of that part.
  double removeFrom(const Vector& x) const;

 private:
  Comm comm_;
  std::vector<Vector> basis_;
};

/// Which fields' constants, zero on Dirichlet rows, K or Kᵀ maps to zero.
struct ConstantModes {
  std::vector<bool> right;
  std::vector<bool> left;
};

/// Collective.
ConstantModes findConstantModes(const PositiveForm& form, const Units& units);
/// Collective. Whether z, whose image under K has the norm `image`, is a null vector in the user's units too.
/// The natural ones can mislead where tiny diagonal entries pass for pivots, and a singular matrix is so in
/// any.
bool vanishesInUserUnits(const BlockMatrix& k, const ConstVector& z, double image);
/// One on the field's rows, except its Dirichlet rows.
Vector constantMode(const PositiveForm& form, int field);

}  // namespace Pommel
