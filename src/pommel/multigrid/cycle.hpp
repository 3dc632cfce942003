#pragma once

#include <functional>
#include <memory>

#include "pommel/operators/compose.hpp"
#include "pommel/sparse/block_matrix.hpp"

namespace Pommel {

/// A smoother as a cycle sees it. How it stores its matrix is its own affair.
class Smoothing {
 public:
  virtual ~Smoothing() = default;
  /// Takes b and x for this cycle, and sets x by whatever smoothing comes before the coarse corrections.
  virtual void start(const ConstVector& b, const Vector& x) = 0;
  /// b − A·x. Valid once after `start` or `sweep`, until the next call of either.
  virtual const Vector& residual() = 0;
  /// Smooths x, which corrections may have changed.
  virtual void sweep() = 0;
  /// Whether `sweep` relies on the corrections to have kept the residual up to date.
  virtual bool keepsResidual() const { return false; }
};

/// Adds to x what one coarse space makes of the residual.
using Correction = std::function<void(const Vector& residual, const Vector& x)>;

/// One level of any multigrid: smooth, correct in each coarse space, and smooth again.
struct LevelCycle {
  std::shared_ptr<Smoothing> smoother;
  std::vector<Correction> corrections{};
  /// Smoothing steps before and after the corrections.
  int sweeps = 1;
  int repeats = 1;

  void operator()(const ConstVector& b, const Vector& x) const;
};

/// Between a level and the next, with a prolongator for each field.
struct Transfer {
  Transfer() = default;
  /// Collective.
  explicit Transfer(std::vector<MatrixPtr> perField);

  std::vector<MatrixPtr> prolongators;
  std::vector<MatrixPtr> restrictors;
  /// The factor on the correction.
  double weight = 1;
};

/// x += weight·P·solve(R·r), for vectors with `lanes` interleaved values in each row. `images`, if given, are
/// the blocks of A·P, by which r is kept up to date.
Correction coarseCorrection(const Transfer& transfer, Action solve, int lanes = 1, Blocks images = {});

/// Calls `act`, and keeps the operator alive.
Action applying(const OperatorPtr& a);

}  // namespace Pommel
