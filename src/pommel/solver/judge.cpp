#include "pommel/solver/judge.hpp"

#include <cmath>

#include "pommel/operators/compose.hpp"

namespace Pommel {
namespace {

/// A field should be right to 1e4 times the tolerance, and the estimate can be three times too low.
constexpr double errorPerTolerance = 3e3;
/// No tolerance is so loose that it excuses a field with less than one digit.
constexpr double loosestError = 0.1;
/// A refinement aims this far below the limit, but gains at most four digits before the next look.
constexpr double aimBelowLimit = 0.2;
constexpr double longestStride = 1e-4;
/// An error that has not been cut to this share is no longer falling.
constexpr double stillFalling = 0.5;
/// An error estimate needs two digits.
constexpr double estimateTolerance = 1e-2;
/// A multigrid cycle recovers about half of the smoothest errors.
constexpr double cycleShortfall = 2;
/// A level jumps across one cell, where the true mode spreads over the length of the neck or the thickness of
/// the wall. So it comes out too small by about that many cells, and so does an error within the link.
constexpr double linkLength = 15;
/// With weak links an estimate has been a few hundred times too low. Unless it is this far below the limit,
/// the residual is cut by this factor, and the change in x shows what the estimate was worth.
constexpr double clearlyAccurate = 1e-3;
constexpr double secondLookGain = 0.03;
/// The limit has room for an error that the preconditioner sees this many times too small.
constexpr double healthySpread = 3;
/// Factors that leave more than this share of a residual are no inverse for it.
constexpr double unexplainedShare = 0.1;

}  // namespace

double Judge::limit() const {
  return std::min(errorPerTolerance * task_.tolerance, std::max(loosestError, task_.tolerance));
}

bool Judge::isWithinLimit() const {
  return std::all_of(errors_.begin(), errors_.end(),
                     [&](const FieldError& e) { return e.relative <= limit(); });
}

bool Judge::areWithin(double bound) const {
  return std::all_of(errors_.begin(), errors_.end(),
                     [&](const FieldError& e) { return e.relative <= bound || e.isZero; });
}

bool Judge::hasDoubt() const {
  return modes_.singularity.hasWeakModes() ||
         (preconditioner_.isNearlyDirect() ? factorsFellShort_ : modes_.weakLinks.leaveDoubt());
}

double Judge::neededGain() const {
  double gain = 1;
  for (std::size_t f = 0; f < errors_.size(); ++f) {
    const bool falling =
        earlierErrors_.empty() || errors_[f].absolute < stillFalling * earlierErrors_[f].absolute;
    if (errors_[f].relative > limit() && falling && !errors_[f].isZero)
      gain = std::min(gain, aimBelowLimit * limit() / errors_[f].relative);
  }
  return gain;
}

bool Judge::mayFlatter() const {
  // A named method takes the steps that its authors count, until an estimate has found fault with it.
  if (preconditioner_.isNearlyDirect() || !(preconditioner_.isAutomatic() || foundFault_)) return false;
  if (!areWithin(limit() * healthySpread / std::max(spread_, healthySpread))) return true;
  const bool hasHiddenModes = modes_.weakLinks.exist() || followsFailure_;
  return hasHiddenModes && earlierErrors_.empty() && !areWithin(clearlyAccurate * limit());
}

Judge::Verdict Judge::assess(const ConstVector& x) {
  StoppingTest& test = *task_.test;
  // Only a residual at rounding shows a mode that the estimate misses, or that the error of a shift is gone.
  const bool shiftRemains = preconditioner_.hasShiftedFactors() &&
                            modes_.singularity.nullity() > task_.system.nullSpace().dimension();
  estimate(x);
  foundFault_ = foundFault_ || !isAccurate();
  const bool wantsRounding = hasDoubt() || shiftRemains;
  const bool wantsSecondLook = isAccurate() && mayFlatter();
  if (task_.sizes.natural == 0 || (isAccurate() && !wantsRounding && !wantsSecondLook))
    return Verdict::Accurate;
  test.noteSolution(x);
  noteRestart(x, task_.sizes.natural);
  const double gain =
      wantsRounding ? 0 : std::clamp(neededGain(), longestStride, wantsSecondLook ? secondLookGain : 1);
  if (gain < 1 && !test.isAtRounding(task_.sizes) && test.tighten(gain * task_.sizes.natural))
    return Verdict::NeedsSmallerResidual;
  return isAccurate() && !hasDoubt() ? Verdict::Accurate : Verdict::NeedsMeasuring;
}

std::vector<FieldError> Judge::errorsFrom(const ConstVector& x, const Vector& e, const ConstVector* r) const {
  modes_.singularity.removeDrift(e);
  return estimateFieldErrors(task_.system, x,
                             task_.boundary.empty() ? Vector() : task_.system.spread(task_.boundary), e, r);
}

void Judge::raiseTo(const std::vector<FieldError>& others) {
  for (std::size_t f = 0; f < errors_.size(); ++f)
    errors_[f].relative = std::max(errors_[f].relative, others[f].relative);
}

bool Judge::fallsShort(const ConstVector& e) const {
  const Vector rest = makeVector(task_.system.layout());
  task_.system.matrix()->act(e, rest);
  combine(rest, 1, task_.r, -1, rest);
  // Rounding puts a part of the residual outside the range.
  modes_.singularity.makeConsistent(rest);
  return task_.test->sizesOf(rest).natural > unexplainedShare * task_.sizes.natural;
}

void Judge::estimate(const ConstVector& x) {
  const System& system = task_.system;
  const ConstVector r = task_.r;
  const bool factored = preconditioner_.isNearlyDirect();
  const Vector e = makeVector(system.layout());
  if (task_.sizes.natural == 0) {
    fill(e, 0);
  } else if (preconditioner_.isSupplied() || (system.hasUnevenRows() && !preconditioner_.isAutomatic() &&
                                              !factored && task_.test->isNaturallySmall(task_.sizes))) {
    // A method with the user's parameters knows nothing of uneven units, and the user's own may have any
    // scale.
    modes_.singularity.solve(r, e, estimateTolerance);
  } else {
    withoutFactor(preconditioner_.inverse())->act(r, e);
    if (factored) {
      factorsFellShort_ = factorsFellShort_ || fallsShort(e);
    } else {
      modes_.weakLinks.correct(r, e);
      assign(e, cycleShortfall * (modes_.weakLinks.exist() ? linkLength : 1), e);
    }
  }
  earlierErrors_ = std::exchange(errors_, errorsFrom(x, e, &r));
  measured_ = task_.sizes.natural == 0;
  if (restarts_.empty() || factored) return;
  // A P that needs restarts underestimates the error. The last cycles show how much x moves for a fall in the
  // residual.
  const double fall = restarts_.front().residual / task_.sizes.natural;
  if (!(fall > 1 / stillFalling)) return;
  combine(e, 1 / (fall - 1), x, -1 / (fall - 1), restarts_.front().x);
  raiseTo(errorsFrom(x, e, nullptr));
}

void Judge::takeMeasurement(const ConstVector& e, bool complete) {
  std::vector<FieldError> found = errorsFrom(task_.x, cloned(e), nullptr);
  if (!complete) return raiseTo(found);
  // However small a field is, it is not zero if it has a digit right.
  for (FieldError& error : found) error.isZero = error.isZero && error.relative > loosestError;
  earlierErrors_ = std::exchange(errors_, std::move(found));
  // An estimate is no yardstick for a measurement.
  if (!std::exchange(measured_, true)) earlierErrors_.clear();
}

void Judge::noteRestart(const ConstVector& x, double residual) {
  if (restarts_.size() == 2) restarts_.erase(restarts_.begin());
  restarts_.push_back({cloned(x), residual});
}

void Judge::forgetErrors() {
  errors_.clear();
  restarts_.clear();
  spread_ = 1;
  measured_ = factorsFellShort_ = false;
}

}  // namespace Pommel
