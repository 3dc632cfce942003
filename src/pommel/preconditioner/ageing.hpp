#pragma once

#include "pommel/diagnosis/diagnosis.hpp"

/// Whether a preconditioner that was built for one matrix may serve the next, and whether that pays.
namespace Pommel {

/// How a system differs from the one that a preconditioner was built for.
struct Age {
  /// Why the preconditioner cannot be applied to it at all; empty if it can.
  std::string misfit;
  bool isUnchanged = false;
  /// Whether the pivots are so close that P⁻¹·r still shows the size of an error.
  bool isNear = false;
};

/// Collective.
Age ageOf(const System& built, const System& system);

/// Tests kept factors on a vector that is rich in the softest modes of their own matrix. If the new matrix is
/// nearly singular along such a mode, no residual shows the error there, and neither does P⁻¹·r.
class SoftProbe {
 public:
  /// Collective. The steps of z −= P⁻¹·K·z in which the vector all but vanishes; nothing if it stays.
  std::optional<int> stepsToVanish(const System& system, const Operator& factors);

 private:
  /// Made by the first test.
  std::optional<Vector> start_;
};

/// Whether a method that failed on the first matrix has a better chance on the second.
bool mayBeEasier(const Diagnosis& before, const Diagnosis& now);

/// The account of the current stage over a sequence of solves, in the unit of `noteWork`.
class Ledger {
 public:
  /// One run of the outer iteration.
  struct Run {
    double work = 0;
    int steps = 0;
    double digits = 0;
  };

  void beginSolve();
  void note(const Run& run, bool lagged);
  /// Forgets all but the number of solves.
  void changeStage();
  /// The stage was set up again, for this much work.
  void noteRenewal(double work);

  /// Whether a fresh set-up has shown its rate, against which a lagged one can be judged.
  bool knowsRate() const { return fresh_.digits > 0; }
  /// What a fresh set-up takes to gain that many digits.
  double freshSteps(double digits) const;
  double freshWork(double digits) const { return freshSteps(digits) * fresh_.work / fresh_.steps; }
  /// The work of the steps that a fresh set-up would have spared, since the latest one.
  double excess() const { return excess_; }

  /// Whether factors would repay their price within as many solves as there have been.
  bool wouldRepay(const std::function<double()>& price) const;

 private:
  Run fresh_;
  bool renewed_ = false;
  double excess_ = 0;
  int solves_ = 0;
  /// Of the latest solve, and a mean over the few before it. Both include the renewals.
  double latest_ = 0;
  double usual_ = 0;
};

}  // namespace Pommel
