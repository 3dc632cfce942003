// One right-hand side passes through these states:
//
//     Iterating ──met the test──▶ Judging ──accurate──▶ stop
//       │   ▲ ▲                    │  │
//       │   │ └──smaller residual──┘  └─in doubt, or stuck──▶ Measuring ──accurate, or no gain──▶ stop
//       ▼   │                                                  │  ▲
//     Recovering ──nothing left to try──▶ stop                 └──┘ x += e
//
// This file decides what to do next. `Judge` says how accurate x is, and explanation.cpp finds the words.

#include "pommel/solver/outer_iteration.hpp"

#include <cmath>

#include "pommel/estimate/weighted_system.hpp"
#include "pommel/krylov/ritz_spread.hpp"
#include "pommel/operators/compose.hpp"
#include "pommel/solver/explanation.hpp"

namespace Pommel {
namespace {

/// The user's norm reaches the tolerance in the fewest steps. Further than this from the natural one, it
/// would lead Auto's watch astray.
constexpr double autoLatitude = 1e3;
/// Rounding spreads a residual evenly, so each mode of up to 1e8 unknowns has more than this share of it.
constexpr double measuringTolerance = 1e-4;
/// A factorisation gains the digits in a step or two that uneven rounding may need.
constexpr double factoredMeasuringTolerance = 1e-12;
/// A whole cycle that leaves this share of the residual may have met its inconsistent part.
constexpr double stalledShare = 0.95;
/// Each measurement that is used halves the error at least, and most gain four digits.
constexpr int mostMeasurements = 8;
/// A residual below rounding shows luck, and no rate.
constexpr double leastMeasure = 1e-16;

class OuterRun {
 public:
  OuterRun(Preconditioner& preconditioner, SlowModes& modes, Experience& experience, const ConstVector& rhs,
           const Vector& x, const KrylovOptions& options)
      : preconditioner_(preconditioner),
        singularity_(modes.singularity),
        weakLinks_(modes.weakLinks),
        experience_(experience),
        options_(options),
        task_(preconditioner.system(), rhs, x, options.tolerance),
        judge_(preconditioner, modes, task_) {}

  OuterResult solve(Start start) {
    const bool iterates = task_.userSize > 0 && !isExhausted();
    if (iterates) singularity_.examineStage();
    loadTask();
    if (iterates && start == Start::Guess) {
      task_.vetGuess(singularity_);
      result_.solutionsUsed = task_.startFrom(experience_.solutions, singularity_);
      result_.startingResidual = task_.sizes.user / task_.userSize;
    }
    // A named method runs as its authors wrote it, until the levels prove wrong.
    if (iterates && preconditioner_.isAutomatic()) startCorrectingLevels();
    for (State state = State::Iterating; state != State::Stopped;) state = leave(state);
    if (!verdict_) judge_.estimate(task_.x);
    explainEnding(ending_, outcome_, options_, task_, judge_, singularity_, result_);
    singularity_.removeDrift(task_.x);
    // A solution that took no step lies in the span of the others.
    if (preconditioner_.learnsFromSolves() && start == Start::Guess && ending_ == Ending::Accurate &&
        result_.iterations > 0)
      experience_.solutions.add(task_.x);
    task_.system.restore(task_.boundary, task_.x);
    return result_;
  }

 private:
  enum class State { Iterating, Recovering, Judging, Measuring, Stopped };

  State leave(State state) {
    switch (state) {
      case State::Iterating:
        return iterating();
      case State::Recovering:
        return recovering();
      case State::Judging:
        return judging();
      case State::Measuring:
        return measuring();
      case State::Stopped:
        break;
    }
    return state;
  }

  State stop(Ending ending) {
    ending_ = ending;
    return State::Stopped;
  }

  /// Runs the current stage until it meets the stopping test, fails, or is given up by the watch.
  State iterating() {
    outcome_ = runStage();
    if (hasNewNullVectors() && !isExhausted()) {
      restartOnNewNullSpace();
      return State::Iterating;
    }
    if (outcome_ != Outcome::Converged) task_.test->noteSolution(task_.x);
    const bool met = outcome_ == Outcome::Converged
                         ? verdict_.has_value() || task_.test->isMet(task_.sizes)
                         : outcome_ != Outcome::Interrupted && outcome_ != Outcome::IterationLimit &&
                               task_.satisfiesUser() && task_.test->isAtRounding(task_.sizes);
    if (met) return State::Judging;
    return isExhausted() ? stop(Ending::OutOfIterations) : State::Recovering;
  }

  /// After a run that fell short, tries the remedies from the cheapest on.
  State recovering() {
    if (outcome_ == Outcome::Interrupted) {
      // Without a successor, the stage goes on unwatched.
      advance("");
      return State::Iterating;
    }
    if (preconditioner_.isLagged() &&
        advance(outcome_ == Outcome::Converged ? "a field fell short" : explain(outcome_, options_)))
      return State::Iterating;
    const bool normMayMislead = outcome_ == Outcome::Converged ||
                                (outcome_ == Outcome::Stagnation && !preconditioner_.isNearlyDirect());
    if (normMayMislead && turnNatural()) return State::Iterating;
    if ((outcome_ != Outcome::Divergence && findNullVectors()) || leaveBlindFactors())
      return State::Iterating;
    if (task_.satisfiesUser() && task_.test->isNaturallySmall(task_.sizes)) {
      // Only a refinement fell short.
      judge_.estimate(task_.x);
      verdict_ = judge_.isAccurate() && !judge_.isBlind() ? Judge::Verdict::Accurate
                                                          : Judge::Verdict::NeedsMeasuring;
      return State::Judging;
    }
    return advance(explain(outcome_, options_)) ? State::Iterating : stop(Ending::OutOfMethods);
  }

  /// The residual is small. Is the error?
  State judging() {
    if (!isExhausted() && ((task_.test->suggestsDrift() && findNullVectors()) || leaveBlindFactors()))
      return State::Iterating;
    if (!verdict_) verdict_ = judge_.assess(task_.x);
    if (verdict_ == Judge::Verdict::Accurate) return stop(Ending::Accurate);
    if (isExhausted()) return stop(Ending::OutOfIterations);
    if (verdict_ == Judge::Verdict::NeedsMeasuring) return State::Measuring;
    if (startCorrectingLevels()) judge_.forgetErrors();
    natural_ = true;
    return State::Iterating;
  }

  /// Solves for the error. If that is too large, x takes it as a correction, and is measured again.
  State measuring() {
    const Vector e = zeroVector(task_.system.layout());
    const bool reached = solveForError(e) == Outcome::Converged;
    if (!reached && !isExhausted() && findNullVectors()) return State::Iterating;
    const bool complete = reached || explainsResidual(e);
    // Without a whole basis of the null space, a solve that stalls is mostly drift.
    if (complete || !singularity_.isIncomplete()) judge_.takeMeasurement(e, complete);
    if (complete && judge_.isAccurate()) {
      // A correction may have raised the residual in the user's norm.
      const bool settled = task_.satisfiesUser() || ++measurements_ >= mostMeasurements;
      return settled ? stop(Ending::Accurate) : State::Iterating;
    }
    if (isExhausted()) return stop(Ending::OutOfIterations);
    if (complete && judge_.isImproving() && ++measurements_ < mostMeasurements) {
      combine(task_.x, 1, task_.x, 1, e);
      task_.test->noteSolution(task_.x);
      return State::Measuring;
    }
    return advance("the error could not be lowered") ? State::Iterating : stop(Ending::NoFurtherGain);
  }

  bool isExhausted() const { return result_.iterations >= options_.maximumIterations; }

  void loadTask() {
    task_.load(singularity_);
    knownVectors_ = singularity_.knownVectors();
    judge_.forgetErrors();
  }

  bool hasNewNullVectors() const { return singularity_.knownVectors() > knownVectors_; }

  /// Starts again if a null vector has come to light, since the iterate may be mostly that.
  void restartOnNewNullSpace() {
    if (!hasNewNullVectors() && !singularity_.isIncomplete()) return;
    fill(task_.x, 0);
    loadTask();
  }

  // Each remedy returns whether it changed anything.

  bool findNullVectors() {
    if (!singularity_.search()) return false;
    restartOnNewNullSpace();
    return true;
  }

  bool advance(const std::string& failure) {
    const bool methodFailed = !failure.empty() && !preconditioner_.isLagged();
    if (!preconditioner_.advance(*watch_, failure)) return false;
    if (methodFailed) judge_.noteFailure();
    experience_.spread = 1;
    singularity_.examineStage();
    restartOnNewNullSpace();
    judge_.forgetErrors();
    measurements_ = 0;
    return true;
  }

  bool leaveBlindFactors() {
    if (!singularity_.hasUnresolvedModes() || !advance("the factors hide some of the error")) return false;
    // The residual may be at rounding already, and the new factors would find nothing to correct.
    fill(task_.x, 0);
    return true;
  }

  bool turnNatural() {
    task_.test->dropSlack();
    return !std::exchange(natural_, true);
  }

  /// The other iterations need their preconditioner as it is. For them, measuring corrects the levels.
  bool wouldCorrectLevels() const {
    return !correctsLevels_ && isRightGmres(options_.iteration) &&
           (!preconditioner_.isNearlyDirect() || singularity_.hasWeakModes()) && weakLinks_.exist();
  }
  bool startCorrectingLevels() { return wouldCorrectLevels() && !std::exchange(correctsLevels_, true); }

  /// A named method starts in the user's norm, as in any other Krylov code. It changes to natural units once
  /// that has failed the test.
  bool usesUserNorm() const {
    return !natural_ && !preconditioner_.isAutomatic() && !preconditioner_.isNearlyDirect();
  }

  WeightedSystem weightedSystem() const {
    OperatorPtr inverse = preconditioner_.inverse();
    if (options_.iteration == Iteration::Minres) return WeightedSystem::forMinres(task_.system, inverse);
    // A factor on the preconditioner changes no iterate of right GMRES, and costs a pass over the vector.
    if (isRightGmres(options_.iteration)) inverse = withoutFactor(inverse);
    if (correctsLevels_) inverse = weakLinks_.after(inverse);
    const bool natural = natural_ || preconditioner_.isNearlyDirect();
    return WeightedSystem::near(task_.system, singularity_.withoutDrift(inverse),
                                natural ? 1 : (usesUserNorm() ? HUGE_VAL : autoLatitude));
  }

  /// Options for a run whose steps count, under a new watch.
  KrylovOptions watchedOptions(Iteration iteration, double tolerance) {
    if (std::exchange(staged_, preconditioner_.setUps()) != preconditioner_.setUps())
      result_.stages.push_back({preconditioner_.methodName(), result_.iterations});
    KrylovOptions run = options_;
    run.iteration = iteration;
    run.tolerance = tolerance;
    run.maximumIterations -= result_.iterations;
    watch_ = preconditioner_.watch(tolerance, run.maximumIterations);
    return run;
  }

  void recordStep(double residual) {
    result_.history.push_back(residual);
    ++result_.iterations;
    if (options_.proceed) options_.proceed(result_.iterations, residual);
  }

  Outcome runStage() {
    StoppingTest& test = *task_.test;
    const WeightedSystem weighted = weightedSystem();
    bool userNormAlone = usesUserNorm();
    KrylovOptions run =
        watchedOptions(effectiveIteration(preconditioner_, options_.iteration), test.tolerance());
    Workspace workspace(task_.system.layout());
    double latestNatural = 0;
    double spreadBeforeRestart = 1;
    double earlierSize = HUGE_VAL;
    std::optional<double> firstMeasure;
    run.measure = [&](const ConstVector& v) {
      const StoppingTest::Sizes sizes = test.sizesOf(weighted.unweighted(v));
      latestNatural = sizes.natural;
      const double measure = userNormAlone ? test.userMeasure(sizes.user) : test.measure(sizes);
      if (!firstMeasure) firstMeasure = measure;
      return measure;
    };
    run.reconsider = [&](const ConstVector& x, double size) {
      test.noteSolution(x);
      judge_.noteRestart(x, latestNatural);
      spreadBeforeRestart = std::max(spreadBeforeRestart, ritzSpread(workspace).seen);
      if (size > stalledShare * std::exchange(earlierSize, size) && !preconditioner_.isLagged())
        singularity_.search();
    };
    run.proceed = [&](int, double measure) {
      verdict_.reset();
      recordStep(measure);
      return watch_->proceed(measure) && !hasNewNullVectors();
    };
    // A refinement goes on in the same Krylov space, unless it needs another norm or preconditioner.
    run.accept = [&](const ConstVector& x, const ConstVector& v) {
      task_.takeResidual(weighted.unweighted(v));
      const RitzSpread spread = ritzSpread(workspace);
      const double inherited =
          result_.solutionsUsed > 0 && !preconditioner_.isNearlyDirect() ? experience_.spread : 1;
      judge_.noteSpread(std::max({spreadBeforeRestart, spread.remaining, inherited}));
      experience_.spread = std::max({spreadBeforeRestart, spread.seen, inherited});
      if (!isRightGmres(run.iteration) || !test.isMet(task_.sizes)) return true;
      verdict_ = judge_.assess(x);
      if (verdict_ != Judge::Verdict::NeedsSmallerResidual || wouldCorrectLevels() ||
          (!natural_ && !preconditioner_.isNearlyDirect() && task_.system.hasUnevenRows()))
        return true;
      userNormAlone = false;
      return false;
    };
    run.finalResidual = [&](const ConstVector& v) { task_.takeResidual(weighted.unweighted(v)); };
    verdict_.reset();
    if (correctsLevels_) weakLinks_.correct(task_.b, task_.x);
    const KrylovResult end = iterate(weighted.matrix(), weighted.preconditioner(), weighted.weighted(task_.b),
                                     task_.x, run, workspace);
    const double gain = firstMeasure.value_or(end.residual) / std::max(end.residual, leastMeasure);
    preconditioner_.noteRun(*watch_, end.iterations, gain > 1 ? std::log10(gain) : 0);
    if (end.outcome != Outcome::Converged) verdict_.reset();
    return end.outcome;
  }

  Outcome solveForError(const Vector& e) {
    task_.computeExactResidual();
    const Vector r = cloned(task_.r);
    singularity_.makeConsistent(r);
    KrylovOptions run =
        watchedOptions(Iteration::FlexibleGmres,
                       preconditioner_.isNearlyDirect() ? factoredMeasuringTolerance : measuringTolerance);
    // The history is that of x, which these steps do not move.
    run.proceed = [&](int, double measure) {
      recordStep(task_.sizes.user / task_.userSize);
      return watch_->proceed(measure);
    };
    return singularity_.solve(r, e, run);
  }

  /// Whether K·e = r holds to the measuring tolerance, or as well as the rounding of a large e allows.
  bool explainsResidual(const ConstVector& e) const {
    const Vector r = cloned(task_.r);
    singularity_.makeConsistent(r);
    StoppingTest test(task_.system, r, task_.sizes.user, measuringTolerance);
    test.noteSolution(e);
    const Vector rest = makeVector(task_.system.layout());
    task_.system.matrix()->act(e, rest);
    combine(rest, 1, r, -1, rest);
    const StoppingTest::Sizes sizes = test.sizesOf(rest);
    return sizes.natural <= measuringTolerance * task_.sizes.natural || test.isAtRounding(sizes);
  }

  Preconditioner& preconditioner_;
  Singularity& singularity_;
  const WeakLinks& weakLinks_;
  Experience& experience_;
  const KrylovOptions& options_;
  Task task_;
  Judge judge_;

  /// The remedies in force.
  bool natural_ = false;
  bool correctsLevels_ = false;
  int knownVectors_ = 0;
  int measurements_ = 0;

  /// The latest run: its preconditioner, its watch, how it ended, and the verdict on its x if there is one.
  Count staged_ = -1;
  std::optional<Watch> watch_;
  Outcome outcome_ = Outcome::Converged;
  std::optional<Judge::Verdict> verdict_;

  Ending ending_ = Ending::Accurate;
  OuterResult result_;
};

}  // namespace

Iteration effectiveIteration(const Preconditioner& preconditioner, Iteration requested) {
  // With a factorisation, keeping the few preconditioned vectors saves a solve and its rounding errors.
  const bool flexible = !preconditioner.inverse()->isLinear() || preconditioner.hasFactors();
  return requested == Iteration::Gmres && flexible ? Iteration::FlexibleGmres : requested;
}

OuterResult runOuterIteration(Preconditioner& preconditioner, SlowModes& modes, Experience& experience,
                              const ConstVector& rhs, const Vector& x, const KrylovOptions& options,
                              Start start) {
  return OuterRun(preconditioner, modes, experience, rhs, x, options).solve(start);
}

}  // namespace Pommel
