#pragma once

#include "pommel/solver/earlier_solutions.hpp"
#include "pommel/solver/singularity.hpp"
#include "pommel/solver/stopping_test.hpp"

namespace Pommel {

/// What the solves with one matrix have learnt of the vectors that it maps to little or nothing.
struct SlowModes {
  explicit SlowModes(const Preconditioner& preconditioner)
      : weakLinks(preconditioner.system()), singularity(preconditioner, weakLinks) {}
  SlowModes(const SlowModes&) = delete;
  SlowModes& operator=(const SlowModes&) = delete;
  ~SlowModes() = default;

  WeakLinks weakLinks;
  Singularity singularity;
};

/// What the solves with one matrix hand to those with the next.
struct Experience {
  EarlierSolutions solutions;
  /// How far P⁻¹ fell short on its worst mode, in the latest solve that took steps enough to tell. A solve
  /// that starts close to its end does not see that.
  double spread = 1;
};

/// One right-hand side, and how far its solution has come. Its vectors are in the system's order, and all
/// members that compute are collective.
struct Task {
  Task(const System& of, const ConstVector& userRhs, const Vector& start, double wanted);

  /// Makes b from the user's right-hand side, and fits x to it. Takes from b what lies outside the range, and
  /// leaves room for that in a new stopping test.
  void load(const Singularity& singularity);
  /// Sets x to zero unless it is the better start. The task then holds the residual of a guess that stays.
  void vetGuess(const Singularity& singularity);
  /// After that, sets x to a combination of the earlier solutions if that is the better start, and returns of
  /// how many. The task then holds its residual.
  int startFrom(const EarlierSolutions& solutions, const Singularity& singularity);
  void takeResidual(const ConstVector& residual);
  /// Computes the residual in extended precision, which shows the error of x even where rounding hides it.
  void computeExactResidual();

  /// Whether the residual in the user's norm meets the tolerance, or is as small as rounding lets it be.
  bool satisfiesUser() const {
    return sizes.user <= test->tolerance() * userSize || test->explainsUserResidual(sizes.user);
  }

  const System& system;
  ConstVector rhs;
  double userSize;
  double tolerance;
  Vector x;
  Vector b;
  System::BoundaryValues boundary;
  /// The share of the user's right-hand side that lies outside the range.
  double unreachable = 0;
  std::optional<StoppingTest> test;
  /// The latest true residual, and its norms.
  Vector r;
  StoppingTest::Sizes sizes{};
};

}  // namespace Pommel
