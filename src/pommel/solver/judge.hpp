#pragma once

#include "pommel/solver/field_errors.hpp"
#include "pommel/solver/task.hpp"

namespace Pommel {

/// Judges how accurate an iterate is, and says what would make it more so. All members that compute are
/// collective.
///
/// An error is first estimated, by P⁻¹·r and the levels of weakly linked regions. Where that estimate is in
/// doubt, or would lead to a warning, the error is measured instead: it is the solution of K·e = r.
class Judge {
 public:
  enum class Verdict {
    /// Each field is within the limit, or is zero.
    Accurate,
    /// The stopping test has been tightened.
    NeedsSmallerResidual,
    NeedsMeasuring
  };

  Judge(const Preconditioner& preconditioner, const SlowModes& modes, Task& task)
      : preconditioner_(preconditioner), modes_(modes), task_(task) {}

  /// For an iterate that has met the stopping test, and whose residual the task holds.
  Verdict assess(const ConstVector& x);
  /// Only the estimate, for any iterate.
  void estimate(const ConstVector& x);
  /// Takes a solution of K·e = r for the error of the task's x. If that solve fell short, e can only raise
  /// the estimate.
  void takeMeasurement(const ConstVector& e, bool complete);

  /// Sees the iterate at a restart or a refinement, and its residual's natural norm.
  void noteRestart(const ConstVector& x, double residual);
  /// Hears by how much the iteration has seen the preconditioner fall short on its worst mode.
  void noteSpread(double spread) { spread_ = spread; }
  /// Hears that a method has failed. The error that it leaves in x lies in the hardest modes, which the few
  /// steps of the next may never meet.
  void noteFailure() { followsFailure_ = true; }
  /// For a new preconditioner or right-hand side.
  void forgetErrors();

  const std::vector<FieldError>& errors() const { return errors_; }
  /// The relative error that a field may have without a warning.
  double limit() const;
  bool isWithinLimit() const;
  /// Whether all fields that are not zero are.
  bool isAccurate() const { return areWithin(limit()); }
  /// Whether a field beyond the limit has gained since the look before.
  bool isImproving() const { return neededGain() < 1; }
  /// Whether the errors may miss a mode altogether.
  bool isBlind() const { return modes_.singularity.hasUnresolvedModes() || (!measured_ && hasDoubt()); }

 private:
  bool areWithin(double bound) const;
  /// Whether an estimate within the limit may be so much too low that the iteration should go on.
  bool mayFlatter() const;
  bool hasDoubt() const;
  /// The factor by which the errors that are too large, and still falling, must fall; 1 if there are none.
  double neededGain() const;
  std::vector<FieldError> errorsFrom(const ConstVector& x, const Vector& e, const ConstVector* r) const;
  void raiseTo(const std::vector<FieldError>& others);
  /// Whether e leaves much of the residual unexplained.
  bool fallsShort(const ConstVector& e) const;

  const Preconditioner& preconditioner_;
  const SlowModes& modes_;
  Task& task_;
  std::vector<FieldError> errors_;
  std::vector<FieldError> earlierErrors_;
  double spread_ = 1;
  bool foundFault_ = false;
  bool followsFailure_ = false;
  bool measured_ = false;
  bool factorsFellShort_ = false;
  struct Restart {
    Vector x;
    double residual;
  };
  /// The latest two.
  std::vector<Restart> restarts_;
};

}  // namespace Pommel
