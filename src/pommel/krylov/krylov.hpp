#pragma once

#include <functional>

#include "pommel/krylov/workspace.hpp"
#include "pommel/operators/operator.hpp"

namespace Pommel {

enum class Iteration { Gmres, FlexibleGmres, LeftGmres, Bicgstab, Minres, Stationary };
inline bool isRightGmres(Iteration kind) {
  return kind == Iteration::Gmres || kind == Iteration::FlexibleGmres;
}
std::string nameOf(Iteration kind);

struct KrylovOptions {
  Iteration iteration = Iteration::Gmres;
  int restart = 50;
  int maximumIterations = 1000;
  double tolerance = 1e-8;
  /// Turns a residual into the number that must meet the tolerance; ‖r‖/‖b‖ if empty.
  std::function<double(const ConstVector& residual)> measure;

  /// Hears of each step and its measure, true or estimated. False interrupts the iteration.
  std::function<bool(int iteration, double measure)> proceed;
  /// Sees the iterate and the norm of its residual after a cycle that fell short, and may change what
  /// `measure` asks for.
  std::function<void(const ConstVector& x, double residual)> reconsider{};
  /// Sees an iterate and its residual, which meets the tolerance. It may refuse them, after changing what
  /// `measure` asks for. Right GMRES then goes on with the basis that it has.
  std::function<bool(const ConstVector& x, const ConstVector& residual)> accept{};
  /// Gets the residual of the returned x.
  std::function<void(const ConstVector& residual)> finalResidual{};
};

enum class Outcome { Converged, IterationLimit, Stagnation, Breakdown, Divergence, Interrupted };

struct KrylovResult {
  Outcome outcome;
  int iterations;
  /// The measure of the true residual of the returned x.
  double residual;
};

/// Improves x towards K·x = b, with Belos's iterations or the stationary one.
///
/// Only a recomputed residual ends the iteration as converged. A step that yields NaN is discarded, so x
/// stays finite. Right GMRES becomes flexible for a preconditioner that is not linear.
KrylovResult iterate(const Operator& k, const Operator& preconditioner, const ConstVector& b, const Vector& x,
                     const KrylovOptions& options, Workspace& workspace);

/// An inner GMRES iteration as an approximate inverse. It warns if it stops short of its tolerance.
OperatorPtr krylovInverse(const OperatorPtr& a, const OperatorPtr& preconditioner,
                          const KrylovOptions& options);
/// The same, run until rounding stops it.
OperatorPtr exactKrylovInverse(const OperatorPtr& a, const OperatorPtr& preconditioner);

}  // namespace Pommel
