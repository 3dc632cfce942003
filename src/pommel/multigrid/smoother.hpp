#pragma once

#include "pommel/algebra/matrix.hpp"

namespace Pommel {

/// Smoothing with M = (E + L)·E⁻¹·(E + U), where L and U are A's triangles and the diagonal E is that of
/// the incomplete factorisation DILU.
///
/// It costs what symmetric Gauss–Seidel costs, and copes better with convection and anisotropy. Each thread
/// sweeps its own rows, and sees the others as Jacobi's method would. The triangles are stored in single
/// precision with exact row sums; vectors are double, so the smoother is linear to double precision.
/// Vectors hold `lanes` interleaved values for each row.
class Smoother {
 public:
  /// Collective. `transpose` is null for a symmetric A.
  Smoother(const Matrix& a, const MatrixPtr& transpose, int lanes);

  /// Takes a right-hand side, laid out as `strides` say, and smooths once from x = 0.
  void start(const double* b, const Strides& strides);
  /// Smooths the current solution once more.
  void sweep();
  /// b − A·x. Valid after `start` or `sweep`, once, until the next call of either.
  const Vector& residual();
  const Vector& solution() const { return x_; }

  /// The matrix, scaled by E⁻¹, and the vectors, as kernels see them.
  struct Kernel;

 private:
  void subtractOutside();
  Kernel kernel() const;

  int size_;
  int lanes_;
  int chunk_;
  std::shared_ptr<const Halo> halo_;
  /// Entries next to the diagonal are kept apart, so that a sweep has the last result in a register.
  DeviceArray<float> previous_;
  DeviceArray<float> next_;
  DeviceRows<float> lower_;
  DeviceRows<float> upper_;
  /// The entries that reach another rank or thread, for the rows `outsideRows_`.
  DeviceRows<float> outside_;
  DeviceArray<int> outsideRows_;
  Vector diagonal_;
  Vector inversePivots_;
  Vector rhs_;
  Vector outsideRhs_;
  Vector work_;
  Vector x_;
};

}  // namespace Pommel
