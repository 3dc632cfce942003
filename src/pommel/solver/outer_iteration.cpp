#include "pommel/solver/outer_iteration.hpp"

#include <cmath>
#include <iomanip>

#include "pommel/estimate/weighted_system.hpp"
#include "pommel/operators/compose.hpp"
#include "pommel/solver/field_errors.hpp"
#include "pommel/solver/stopping_test.hpp"

namespace Pommel {
namespace {

/// A field should be right to 1e4 times the tolerance, and the estimate can be three times too low.
constexpr double errorPerTolerance = 3e3;
/// No tolerance is so loose that it excuses a field with less than one digit.
constexpr double loosestError = 0.1;
/// The user's norm reaches the tolerance in the fewest steps. Further than this from the natural one, it
/// would lead Auto's watch astray.
constexpr double autoLatitude = 1e3;
/// A further run aims this far below the error that is allowed, but gains at most four digits before the next
/// look.
constexpr double aimBelowLimit = 0.2;
constexpr double longestStride = 1e-4;
/// An error that a run has not cut to this share is no longer falling.
constexpr double stillFalling = 0.5;
/// An error estimate needs two digits.
constexpr double estimateTolerance = 1e-2;

std::string explain(Outcome outcome, const KrylovOptions& options) {
  switch (outcome) {
    case Outcome::IterationLimit:
      return text("the limit of ", options.maximumIterations, " iterations was reached");
    case Outcome::Breakdown:
      return "the iteration broke down: a step divided by zero or gave NaN or inf, and was discarded";
    case Outcome::Divergence:
      return "the iteration diverged";
    case Outcome::Stagnation:
      return "the residual stagnated: the tolerance may be below what rounding allows, or the system "
             "inconsistent";
    case Outcome::Interrupted:
    case Outcome::Converged:
      break;
  }
  return "";
}

std::string roughly(double value) { return text(std::scientific, std::setprecision(0), value); }

/// One right-hand side on its way through the stages.
class OuterRun {
 public:
  OuterRun(Preconditioner& preconditioner, Singularity& singularity, const ConstVector& rhs, const Vector& x,
           const KrylovOptions& options)
      : preconditioner_(preconditioner), singularity_(singularity), rhs_(rhs), x_(x), options_(options) {}

  OuterResult solve() {
    if (userSize_ > 0 && options_.maximumIterations > 0) singularity_.examineStage();
    takeRhs();
    for (bool again = true; again;) {
      Watch watch =
          preconditioner_.watch(test_->tolerance(), options_.maximumIterations - result_.iterations);
      const Outcome outcome = runStage(watch);
      if (outcome == Outcome::Interrupted && !isExhausted()) {
        // Without a successor, the stage goes on unwatched.
        advance(watch, "");
        continue;
      }
      again = decide(outcome, watch);
    }
    conclude();
    singularity_.removeDrift(x_);
    system_.restore(boundary_, x_);
    return result_;
  }

 private:
  bool isExhausted() const { return result_.iterations >= options_.maximumIterations; }
  double errorLimit() const {
    return std::min(errorPerTolerance * options_.tolerance, std::max(loosestError, options_.tolerance));
  }

  /// Whether only a residual at rounding shows that the error of a factorisation's shift is gone.
  bool needsFullRefinement() const {
    return singularity_.hasWeakModes() ||
           (preconditioner_.hasShiftedFactors() && singularity_.nullity() > system_.nullSpace().dimension());
  }

  /// Whether P⁻¹·r may be far from the error. A method with the user's parameters knows nothing of uneven
  /// units.
  bool distrustsPreconditioner() const {
    return singularity_.hasWeakModes() ||
           (system_.hasUnevenRows() && !preconditioner_.isAutomatic() && !preconditioner_.isNearlyDirect());
  }

  /// Takes from b what lies outside the range, and leaves room for it in the tolerance.
  void takeRhs() {
    boundary_ = system_.reduce(rhs_, b_, x_);
    knownNullity_ = singularity_.nullity();
    if (knownNullity_ > 0 && userSize_ > 0) {
      assign(r_, 1, b_);
      singularity_.makeConsistent(b_);
      const double before = norm(system_.comm(), r_);
      combine(r_, 1, r_, -1, b_);
      unreachable_ = norm(system_.comm(), r_) / userSize_;
      if (norm(system_.comm(), b_) < 1e-15 * before) fill(b_, 0);
    }
    const double share = unreachable_ / options_.tolerance;
    // The margin covers the rounding by which the user's own product differs from ours.
    const double room = share > 1 ? 1 : std::max(0.01, 0.999 * std::sqrt(1 - share * share));
    test_.emplace(system_, b_, userSize_, room * options_.tolerance);
    if (needsFullRefinement()) test_->tighten(0);
    errors_.clear();
  }

  /// Starts again if a null vector has come to light, since the iterate may be mostly that.
  void restartOnNewNullSpace() {
    if (singularity_.nullity() > knownNullity_ || singularity_.isIncomplete()) {
      fill(x_, 0);
      takeRhs();
    }
    if (needsFullRefinement()) test_->tighten(0);
  }

  bool advance(Watch& watch, const std::string& failure) {
    if (!preconditioner_.advance(watch, failure)) return false;
    singularity_.examineStage();
    restartOnNewNullSpace();
    errors_.clear();
    return true;
  }

  /// A named method starts in the user's norm, as in any other Krylov code. It changes to natural units once
  /// that has failed the test.
  WeightedSystem weightedSystem() const {
    const OperatorPtr& whole = preconditioner_.inverse();
    if (options_.iteration == Iteration::Minres) return WeightedSystem::forMinres(system_, whole);
    const double latitude = natural_ || preconditioner_.isNearlyDirect()
                                ? 1
                                : (preconditioner_.isAutomatic() ? autoLatitude : HUGE_VAL);
    // A factor on the preconditioner changes no iterate of right GMRES, and costs a pass over the vector.
    return WeightedSystem::near(
        system_, singularity_.withoutDrift(isRightGmres(options_.iteration) ? withoutFactor(whole) : whole),
        latitude);
  }

  /// Runs the current stage until it ends or the watch gives up.
  Outcome runStage(Watch& watch) {
    if (staged_ != preconditioner_.inverse())
      result_.stages.push_back({preconditioner_.methodName(), result_.iterations});
    staged_ = preconditioner_.inverse();
    const WeightedSystem weighted = weightedSystem();
    const bool userNormAlone =
        !natural_ && !preconditioner_.isAutomatic() && !preconditioner_.isNearlyDirect();
    KrylovOptions stage = options_;
    stage.tolerance = test_->tolerance();
    stage.iteration = effectiveIteration(preconditioner_, options_.iteration);
    stage.maximumIterations -= result_.iterations;
    stage.measure = [&](const ConstVector& v) {
      const ConstVector r = weighted.unweighted(v);
      return userNormAlone ? test_->userMeasure(norm(system_.comm(), r)) : test_->measure(test_->sizesOf(r));
    };
    trail_.clear();
    stage.reconsider = [&](const ConstVector& x, double residual) {
      test_->noteSolution(x);
      if (trail_.size() == 2) trail_.erase(trail_.begin());
      trail_.push_back({cloned(x), residual});
    };
    stage.proceed = [&](int, double measure) {
      result_.history.push_back(measure);
      if (options_.proceed) options_.proceed(static_cast<int>(result_.history.size()), measure);
      return watch.proceed(measure);
    };
    stage.finalResidual = [&](const ConstVector& v) { assign(r_, 1, weighted.unweighted(v)); };
    Workspace workspace(system_.layout());
    const KrylovResult run =
        iterate(weighted.matrix(), weighted.preconditioner(), weighted.weighted(b_), x_, stage, workspace);
    result_.iterations += run.iterations;
    result_.failure = explain(run.outcome, options_);
    sizes_ = test_->sizesOf(r_);
    if (!trail_.empty()) trail_.front().residual /= norm(system_.comm(), weighted.weighted(r_));
    estimated_ = false;
    return run.outcome;
  }

  /// Changes to natural units, and returns whether that is a change.
  bool turnNatural() {
    test_->dropSlack();
    return !std::exchange(natural_, true);
  }

  /// Whether to run again, after a run that ended by itself.
  bool decide(Outcome outcome, Watch& watch) {
    if (isExhausted()) return false;
    if (outcome != Outcome::Converged) test_->noteSolution(x_);
    if (outcome == Outcome::Converged && !test_->isMet(sizes_) && turnNatural()) return true;
    const bool userIsDone =
        sizes_.user <= test_->tolerance() * userSize_ || test_->explainsUserResidual(sizes_.user);
    const bool finished = outcome == Outcome::Converged || (userIsDone && test_->isAtRounding(sizes_));
    if (!finished && outcome == Outcome::Stagnation && !preconditioner_.isNearlyDirect() && turnNatural())
      return true;
    if ((!finished || test_->suggestsDrift()) && outcome != Outcome::Divergence && singularity_.search()) {
      restartOnNewNullSpace();
      return true;
    }
    if (singularity_.hasUnresolvedModes() && advance(watch, "the shift hides some of the error")) {
      // The residual is at rounding already, so the new factors would find nothing to correct.
      fill(x_, 0);
      return true;
    }
    if (!finished && !(userIsDone && test_->isNaturallySmall(sizes_) && isAccurate()))
      return advance(watch, result_.failure);
    result_.failure.clear();
    return finished && refine();
  }

  void estimateErrors() {
    if (std::exchange(estimated_, true)) return;
    const Vector e = makeVector(system_.layout());
    if (sizes_.user == 0) {
      fill(e, 0);
    } else if (distrustsPreconditioner() && test_->isNaturallySmall(sizes_)) {
      singularity_.solve(r_, e, estimateTolerance);
    } else {
      preconditioner_.inverse()->act(r_, e);
    }
    singularity_.removeDrift(e);
    addSoftConstantError(system_, r_, e);
    const Vector boundary = boundary_.empty() ? Vector() : system_.spread(boundary_);
    earlierErrors_ = std::exchange(errors_, estimateFieldErrors(system_, x_, boundary, r_, e));
    if (trail_.empty() || preconditioner_.isNearlyDirect() || !(trail_.front().residual > 1 / stillFalling))
      return;
    // A P that needs restarts underestimates the error. The last cycles show how much x moves for a fall in
    // the residual.
    const double share = 1 / (trail_.front().residual - 1);
    combine(e, share, x_, -share, trail_.front().x);
    singularity_.removeDrift(e);
    const std::vector<FieldError> extrapolated = estimateFieldErrors(system_, x_, boundary, r_, e);
    for (std::size_t f = 0; f < errors_.size(); ++f)
      errors_[f].relative = std::max(errors_[f].relative, extrapolated[f].relative);
  }

  bool isAccurate() {
    estimateErrors();
    return std::all_of(errors_.begin(), errors_.end(),
                       [&](const FieldError& error) { return error.relative <= errorLimit(); });
  }

  /// Asks for a smaller residual if a field's error is too large and still falling, and returns whether it
  /// did.
  bool refine() {
    if (isAccurate()) return false;
    double stride = 1;
    for (std::size_t f = 0; f < errors_.size(); ++f) {
      const bool falling =
          earlierErrors_.empty() || errors_[f].absolute < stillFalling * earlierErrors_[f].absolute;
      if (errors_[f].relative > errorLimit() && falling && !errors_[f].isZero)
        stride = std::min(stride, aimBelowLimit * errorLimit() / errors_[f].relative);
    }
    if (stride == 1) return false;
    test_->noteSolution(x_);
    const bool corrected = addSoftConstantError(system_, r_, x_);
    if (!corrected && test_->isAtRounding(sizes_)) return false;
    turnNatural();
    if (!corrected || !earlierErrors_.empty())
      test_->tighten(std::max(stride, longestStride) * sizes_.natural);
    return true;
  }

  void conclude() {
    const bool accurate = isAccurate();
    result_.trustworthy =
        test_->isNaturallySmall(sizes_) && (accurate || (result_.failure.empty() && !isExhausted()));
    for (const FieldError& error : errors_) result_.errors.push_back(error.relative);
    explainFailure(accurate);
    if (!result_.trustworthy) return;
    for (std::size_t f = 0; f < errors_.size(); ++f) {
      if (errors_[f].relative <= errorLimit()) continue;
      result_.warnings.push_back(
          text("field ", f + 1, " may be off by about ", roughly(errors_[f].relative), " of its size: ",
               errors_[f].isZero ? "it is zero, or too small beside the other fields to be told from zero"
                                 : "more iterations do not improve it"));
    }
    if (singularity_.hasUnresolvedModes()) {
      result_.warnings.emplace_back(
          "the matrix is nearly singular, so x may be off by as much as its own size, whatever the estimates "
          "say");
    }
  }

  void explainFailure(bool accurate) {
    const std::string inconsistent = "the right-hand side is inconsistent: ";
    const bool userMet = sizes_.user <= options_.tolerance * userSize_;
    if (unreachable_ > options_.tolerance && !test_->explainsUserResidual(unreachable_ * userSize_)) {
      result_.failure = text(inconsistent, "a share ", result_.failure.empty() ? "" : "of at least ",
                             unreachable_, " of it lies outside the range of the singular matrix",
                             result_.failure.empty() ? ", and the solution is for the rest" : "");
    } else if (result_.failure.empty() && !userMet && test_->explainsUserResidual(sizes_.user)) {
      result_.failure =
          text("rounding alone leaves a relative residual of about ", roughly(test_->userRounding()),
               ", which is above the tolerance",
               accurate ? ", but x is accurate: each field is" : "; each field is", " right to about ",
               roughly(*std::max_element(result_.errors.begin(), result_.errors.end())));
    } else if (!result_.failure.empty() && !userMet && singularity_.isLeftNullVector(r_)) {
      result_.failure = inconsistent + "the remaining residual is orthogonal to the matrix's range";
    } else if (result_.failure.empty() && isExhausted() && !(userMet && result_.trustworthy)) {
      result_.failure = explain(Outcome::IterationLimit, options_);
    }
    if (userMet && !result_.trustworthy) {
      result_.failure +=
          text(result_.failure.empty() ? "" : "; ",
               "the residual meets the tolerance, but only because a few rows hide the others");
    }
  }

  Preconditioner& preconditioner_;
  Singularity& singularity_;
  ConstVector rhs_;
  Vector x_;
  const KrylovOptions& options_;
  const System& system_ = preconditioner_.system();
  double userSize_ = norm(system_.comm(), rhs_);
  Vector b_ = makeVector(system_.layout());
  /// The residual after the latest run, and its norms.
  Vector r_ = makeVector(system_.layout());
  StoppingTest::Sizes sizes_{};
  System::BoundaryValues boundary_;
  std::optional<StoppingTest> test_;
  double unreachable_ = 0;
  int knownNullity_ = 0;
  bool natural_ = false;
  /// Whether `errors_` are those of the latest run.
  bool estimated_ = false;
  std::vector<FieldError> errors_;
  std::vector<FieldError> earlierErrors_;
  /// The iterates at the latest two restarts, with the norm that was minimised. After a run, the first's is
  /// relative to the final one.
  struct Restart {
    Vector x;
    double residual;
  };
  std::vector<Restart> trail_;
  OperatorPtr staged_;
  OuterResult result_;
};

}  // namespace

Iteration effectiveIteration(const Preconditioner& preconditioner, Iteration requested) {
  // With a factorisation, keeping the few preconditioned vectors saves a solve and its rounding errors.
  const bool flexible = !preconditioner.inverse()->isLinear() || preconditioner.isNearlyDirect();
  return requested == Iteration::Gmres && flexible ? Iteration::FlexibleGmres : requested;
}

OuterResult runOuterIteration(Preconditioner& preconditioner, Singularity& singularity,
                              const ConstVector& rhs, const Vector& x, const KrylovOptions& options) {
  return OuterRun(preconditioner, singularity, rhs, x, options).solve();
}

}  // namespace Pommel
