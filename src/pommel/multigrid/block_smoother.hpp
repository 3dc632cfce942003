#pragma once

#include "pommel/multigrid/cycle.hpp"
#include "pommel/multigrid/node_blocks.hpp"

namespace Pommel {

/// Symmetric Gauss–Seidel on the nodes of a vector field, with a small dense block for each link.
///
/// The blocks are in single precision and share one index, so a sweep reads a third of what it would from the
/// matrix. Each rank and thread sweeps its own nodes, and gets the others' values once for each sweep. A
/// `coloured` one takes the nodes of a colour at once. Vectors are in the matrix's order.
class BlockSmoother : public Smoothing {
 public:
  /// Collective.
  BlockSmoother(const Matrix& a, const Nodes& nodes, bool coloured = !deviceIsHost);

  /// Collective. The links between the nodes, each with the trace of its block over that of the diagonal one.
  MatrixPtr nodeGraph() const;

  /// Smooths once from x = 0.
  void start(const ConstVector& b, const Vector& x) override;
  const Vector& residual() override;
  void sweep() override;

  /// The matrix and the vectors as kernels see them.
  struct Kernel;

 private:
  /// Brings the outside blocks' part of the right-hand side up to date with x.
  void subtractOutside(bool first);
  Kernel kernel() const;
  void noteTriangles(int count) const;

  int width_;
  Layout layout_;
  Halo halo_;
  SweepOrder order_;
  DeviceArray<int> rows_;
  NodeBlocks blocks_;
  DeviceArray<int> loneRows_;
  Vector loneInverse_;
  /// The blocks on the diagonal are stored over this, which keeps them in the range of single precision.
  double unit_ = 1;
  bool outsideIsCurrent_ = false;
  Vector rhs_;
  Vector outsideRhs_;
  Vector work_;
  Vector x_;
  /// These two are in the matrix's order.
  Vector solution_;
  Vector residual_;
};

}  // namespace Pommel
