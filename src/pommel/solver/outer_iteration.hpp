#pragma once

#include "pommel/solver/task.hpp"

namespace Pommel {

struct OuterResult {
  int iterations = 0;
  std::vector<double> history;
  std::vector<Report::Stage> stages;
  /// Why it ended, if it did not meet the stopping test.
  std::string failure;
  /// Whether a residual that meets the tolerance stands for a solution, and does not only hide the rest.
  bool trustworthy = false;
  /// The estimated relative error of each field.
  std::vector<double> errors;
  std::vector<std::string> warnings;
  /// Of how many earlier solutions the start was made, and if of any, its relative residual.
  int solutionsUsed = 0;
  double startingResidual = 1;
};

/// Where the first iterate comes from. A guess is dropped if zero is the better start.
enum class Start { Guess, EarlierRun };

/// The iteration that `requested` becomes with this preconditioner.
Iteration effectiveIteration(const Preconditioner& preconditioner, Iteration requested);

/// Collective. Solves for one right-hand side in the user's order, and moves to stronger methods where the
/// preconditioner has them. x is the initial guess in the system's order, and returns free of the null space.
OuterResult runOuterIteration(Preconditioner& preconditioner, SlowModes& modes, Experience& experience,
                              const ConstVector& rhs, const Vector& x, const KrylovOptions& options,
                              Start start);

}  // namespace Pommel
