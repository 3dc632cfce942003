#pragma once

#include "pommel/preconditioner/preconditioner.hpp"

namespace Pommel {

struct OuterResult {
  int iterations = 0;
  std::vector<double> history;
  /// The iteration that ran last.
  Iteration iteration = Iteration::Gmres;
  /// Why it ended, if not by converging.
  std::string failure;
};

/// The iteration that `requested` becomes with this preconditioner.
Iteration effectiveIteration(const Preconditioner& preconditioner, Iteration requested);

/// Collective. Solves the positive form for one right-hand side, which it may change, and moves to stronger
/// methods where the preconditioner has them. x is the initial guess, and returns free of the null space.
OuterResult runOuterIteration(Preconditioner& preconditioner, const Vector& b, const Vector& x,
                              const KrylovOptions& options);

}  // namespace Pommel
