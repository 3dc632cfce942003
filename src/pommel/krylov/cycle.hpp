#pragma once

#include <functional>

#include "pommel/krylov/krylov.hpp"

namespace Pommel {

/// One uninterrupted run of a Belos iteration on K·e = r, from e = 0, with ‖r‖ = 1.
struct Cycle {
  Iteration iteration;
  int restart;
  const Operator& matrix;
  const Operator& preconditioner;
  /// Called after each step of an iteration that tracks ‖r − K·e‖, with that norm, and a function that writes
  /// that residual at the cost of a pass over the basis. False ends the cycle.
  std::function<bool(double, const std::function<void(const Vector&)>&)> proceedFromNorm;
  /// Called with e when that has ended a cycle of right GMRES. True takes the cycle up again.
  std::function<bool(const ConstVector&)> resumeFrom;
  /// Called after each step of the other iterations, with e.
  std::function<bool(const ConstVector&)> proceedFromCorrection;
};

void runCycle(const Cycle& cycle, Workspace& workspace, const Vector& r, const Vector& e);

}  // namespace Pommel
