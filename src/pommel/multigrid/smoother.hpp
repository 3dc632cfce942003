#pragma once

#include "pommel/multigrid/cycle.hpp"
#include "pommel/multigrid/dilu.hpp"

namespace Pommel {

/// Smoothing with M = (E + L)·E⁻¹·(E + U), where L and U are A's triangles and the diagonal E is that of the
/// incomplete factorisation DILU.
///
/// It costs what symmetric Gauss–Seidel costs, and copes better with convection and anisotropy. Each rank and
/// thread sweeps its own rows, and gets the others' values before the forward and before the backward pass. A
/// `coloured` one takes the rows of a colour at once. Vectors are in double precision, so the smoother is
/// linear to that precision. They hold `lanes` interleaved values for each row.
class Smoother : public Smoothing {
 public:
  Smoother(const Matrix& a, bool symmetric, int lanes, bool coloured);

  /// Smooths once from x = 0. b may be x.
  void start(const ConstVector& b, const Vector& x) override;
  const Vector& residual() override;
  void sweep() override;

 private:
  /// Brings the outside entries' part of the right-hand side up to date with x. `midway` between the two
  /// passes, the change also goes to the forward pass's result.
  void subtractOutside(const Vector& x, bool midway);
  void run(Pass pass, const double* b = nullptr) const;

  int size_;
  int lanes_;
  double workOfTriangle_;
  std::shared_ptr<const Halo> halo_;
  Dilu matrix_;
  /// E⁻¹·b, less the outside entries' part.
  Vector rhs_;
  Vector outsideRhs_;
  Vector outsideChange_;
  Vector work_;
  Vector x_;
};

}  // namespace Pommel
