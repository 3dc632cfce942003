#include "pommel/solver/outer_iteration.hpp"

#include <cmath>

#include "pommel/operators/compose.hpp"
#include "pommel/solver/singularity.hpp"
#include "pommel/sparse/symmetry.hpp"
#include "pommel/structure/scaling.hpp"

namespace Pommel {
namespace {

/// A factor for each field, or else one for each row. Without either, rows count as the user scaled them.
struct RowFactors {
  std::vector<double> fields;
  std::optional<Values> rows{};
};

/// W·K·x = W·b for a diagonal W, with the preconditioner to match.
class Weighted {
 public:
  Weighted(const System& system, const RowFactors& weights, const OperatorPtr& inverse)
      : matrix(system.matrix()),
        preconditioner(inverse),
        k_(system.matrix()),
        fields_(weights.fields),
        byRow_(weights.rows.has_value()) {
    if (weights.rows) {
      rows_ = copyToDevice(*weights.rows);
      inverseRows_ = copyToDevice(reciprocals(*weights.rows));
    }
    if (!active()) return;
    matrix = makeOperator("weighted matrix", k_->rows(), [this](const ConstVector& x, const Vector& y) {
      k_->act(x, y);
      weigh(y, y, 1);
    });
    const auto action = [this, inverse, work = makeVector(k_->rows())](const ConstVector& x,
                                                                       const Vector& y) {
      weigh(x, work, -1);
      inverse->act(work, y);
    };
    preconditioner = makeOperator("weighted preconditioner", k_->rows(), action, {{"", inverse}});
  }
  Weighted(const Weighted&) = delete;
  Weighted& operator=(const Weighted&) = delete;

  bool active() const { return byRow_ || !fields_.empty(); }
  bool byRow() const { return byRow_; }
  /// y = Wᵖ·x, for p = ±1
  void weigh(const ConstVector& x, const Vector& y, int power) const {
    if (byRow_) return multiplyEntries(y, power > 0 ? rows_ : inverseRows_, x);
    for (int f = 0; f < k_->fieldCount(); ++f)
      assign(k_->part(y, f), active() ? std::pow(fields_[f], power) : 1, k_->part(x, f));
  }

  OperatorPtr matrix;
  OperatorPtr preconditioner;

 private:
  BlockMatrixPtr k_;
  std::vector<double> fields_;
  bool byRow_;
  Vector rows_;
  Vector inverseRows_;
};

/// If the user's units let one field's residual hide another's, GMRES works in natural units as well.
/// Otherwise it minimises the user's own residual, as any other Krylov code would with this preconditioner.
RowFactors residualWeights(const Preconditioner& preconditioner) {
  if (!preconditioner.isAutomatic() && !preconditioner.isNearlyDirect()) return {};
  if (hasMixedUnits(preconditioner.system()))
    return {{}, naturalRowWeights(preconditioner.system(), preconditioner.isNearlyDirect())};
  std::vector<double> weights = naturalWeights(preconditioner.system());
  const auto [least, greatest] = std::minmax_element(weights.begin(), weights.end());
  const double harmless = preconditioner.isNearlyDirect() ? 10 : 3e4;
  return {*greatest > harmless * *least ? weights : std::vector<double>()};
}

bool isPositiveDefinite(const System& system, const Operator& p) {
  const Vector image = makeVector(system.layout());
  const Vector otherImage = makeVector(system.layout());
  const Vector other = randomVector(system.layout(), 13);
  p.act(other, otherImage);
  for (int f = 0; f < system.fieldCount(); ++f) {
    const Vector x = zeroVector(system.layout());
    assign(system.matrix()->part(x, f), 1, randomVector(system.field(f), 14));
    p.act(x, image);
    const double energy = dot(system.comm(), x, image);
    const double skew = dot(system.comm(), other, image) - dot(system.comm(), x, otherImage);
    if (energy < 0 || std::abs(skew) > 1e-5 * norm(system.comm(), image)) return false;
  }
  return true;
}

/// The factors that make K symmetric. Throws Error if there are none.
RowFactors minresWeights(const System& system) {
  const auto factors = symmetrisingFactors(*system.matrix());
  if (!factors)
    throw Error(
        "MINRES needs a symmetric matrix, and this one is not symmetric for any signs of its block rows");
  return {*factors};
}

/// A method written for the symmetric form is definite with the weights, and one for the positive form
/// without.
OperatorPtr minresPreconditioner(const Preconditioner& preconditioner, const Weighted& weighted) {
  if (!preconditioner.inverse()->isLinear())
    throw Error("MINRES needs a fixed preconditioner, but an inner solver iterates");
  for (const OperatorPtr& candidate : {weighted.preconditioner, preconditioner.inverse()}) {
    if (isPositiveDefinite(preconditioner.system(), *candidate)) return candidate;
  }
  throw Error(
      "MINRES needs a symmetric positive definite preconditioner, and this one is not. Use igsi with Beta = "
      "0, or "
      "augmented with the preset Greif-Schotzau");
}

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

/// One right-hand side on its way through the stages.
class OuterRun {
 public:
  OuterRun(Preconditioner& preconditioner, const Vector& b, const Vector& x, const KrylovOptions& options)
      : preconditioner_(preconditioner), b_(b), x_(x), options_(options) {}

  OuterResult solve() {
    removeUnreachable();
    for (bool again = true; again;) {
      Watch watch = preconditioner_.watch(tolerance_, options_.maximumIterations - result_.iterations);
      const Outcome outcome = runStage(watch);
      if (outcome == Outcome::Converged || result_.iterations >= options_.maximumIterations) break;
      if (outcome == Outcome::Interrupted) {
        // Without a successor, the stage goes on unwatched.
        preconditioner_.advance(watch);
        continue;
      }
      // Rounding may keep the weighted residual from the tolerance, but only the user's own has to meet it.
      const double residual = relativeResidual();
      if (residual <= tolerance_) break;
      again = (residual > 1e-12 && findNullVector()) || preconditioner_.advance(watch, result_.failure) ||
              dropWeights();
    }
    singularity_.right().removeFrom(x_);
    explainFailure();
    return result_;
  }

 private:
  /// Takes from b what lies outside the range, and leaves room for it in the tolerance.
  void removeUnreachable() {
    if (size_ > 0) unreachable_ = std::hypot(unreachable_, singularity_.left().removeFrom(b_) / size_);
    const double share = unreachable_ / options_.tolerance;
    // The margin covers the rounding by which the user's own product differs from ours.
    tolerance_ = options_.tolerance * (share > 1 ? 1 : std::max(0.01, 0.999 * std::sqrt(1 - share * share)));
    if (unreachable_ > 1 - 1e-15) fill(b_, 0);
  }

  Vector residual() const {
    Vector r = makeVector(system_.layout());
    system_.matrix()->act(x_, r);
    combine(r, 1, b_, -1, r);
    return r;
  }
  double relativeResidual() const { return norm(system_.comm(), residual()) / norm(system_.comm(), b_); }

  /// Runs the current stage until it ends or the watch gives up.
  Outcome runStage(Watch& watch) {
    const bool minres = options_.iteration == Iteration::Minres;
    // A factor on the preconditioner changes no iterate of right GMRES, and costs a pass over the vector.
    const OperatorPtr& whole = preconditioner_.inverse();
    const Weighted weighted(system_, minres ? minresWeights(system_) : weights(),
                            isRightGmres(options_.iteration) ? withoutFactor(whole) : whole);
    usedWeights_ = weighted.active() && !minres;
    KrylovOptions stage = options_;
    stage.tolerance = tolerance_;
    stage.iteration = result_.iteration = effectiveIteration(preconditioner_, options_.iteration);
    stage.maximumIterations -= result_.iterations;
    stage.proceed = [&](int, double measure) {
      result_.history.push_back(measure);
      if (options_.proceed) options_.proceed(static_cast<int>(result_.history.size()), measure);
      return watch.proceed(measure);
    };
    ConstVector rhs = b_;
    if (weighted.active()) {
      const Vector work = makeVector(system_.layout());
      weighted.weigh(b_, work, 1);
      rhs = cloned(work);
      const Comm& comm = system_.comm();
      // Weights by row are a rougher guide to the error, so they ask for more digits.
      const double margin = weighted.byRow() ? 1e-3 : 1;
      stage.measure = [&, work, own = norm(comm, b_),
                       natural = margin * norm(comm, rhs)](const ConstVector& r) {
        weighted.weigh(r, work, -1);
        return std::max(norm(comm, work) / own, minres ? 0 : norm(comm, r) / natural);
      };
    }
    const OperatorPtr inverse =
        minres ? minresPreconditioner(preconditioner_, weighted) : weighted.preconditioner;
    Workspace workspace(system_.layout());
    const KrylovResult run = iterate(*weighted.matrix, *inverse, rhs, x_, stage, workspace);
    result_.iterations += run.iterations;
    result_.failure = explain(run.outcome, options_);
    return run.outcome;
  }

  RowFactors weights() const { return mayWeigh_ ? residualWeights(preconditioner_) : RowFactors(); }
  bool dropWeights() { return usedWeights_ && std::exchange(mayWeigh_, false); }

  /// On an inconsistent system an iteration ends in rounding errors, with an iterate that is mostly a null
  /// vector. So once that vector is known, the solve starts again on what can be reached.
  bool findNullVector() {
    constexpr int mostSearches = 8;
    if (searches_++ >= mostSearches) return false;
    const Weighted weighted(system_, weights(), preconditioner_.inverse());
    KrylovOptions gmres;
    gmres.iteration = Iteration::FlexibleGmres;
    gmres.restart = options_.restart;
    gmres.maximumIterations = std::min(options_.maximumIterations, 200);
    const Vector rhs = makeVector(system_.layout());
    Workspace workspace(system_.layout());
    const bool found =
        singularity_.search(b_, norm(system_.comm(), residual()), [&](const ConstVector& b, const Vector& x) {
          weighted.weigh(b, rhs, 1);
          iterate(*weighted.matrix, *weighted.preconditioner, rhs, x, gmres, workspace);
        });
    const double before = unreachable_;
    if (found) removeUnreachable();
    if (unreachable_ == before) return false;
    fill(x_, 0);
    return true;
  }

  void explainFailure() {
    const std::string inconsistent = "the right-hand side is inconsistent: ";
    if (unreachable_ > options_.tolerance) {
      result_.failure = text(inconsistent, "a share ", result_.failure.empty() ? "" : "of at least ",
                             unreachable_, " of it lies outside the range of the singular matrix",
                             result_.failure.empty() ? ", and the solution is for the rest" : "");
    } else if (!result_.failure.empty() && singularity_.isLeftNullVector(residual())) {
      result_.failure = inconsistent + "the remaining residual is orthogonal to the matrix's range";
    } else if (result_.failure.empty() && result_.iterations >= options_.maximumIterations) {
      result_.failure = explain(Outcome::IterationLimit, options_);
    }
  }

  Preconditioner& preconditioner_;
  Vector b_;
  Vector x_;
  const KrylovOptions& options_;
  const System& system_ = preconditioner_.system();
  double size_ = norm(system_.comm(), b_);
  Singularity singularity_{system_};
  double unreachable_ = 0;
  double tolerance_ = 0;
  int searches_ = 0;
  bool mayWeigh_ = true;
  bool usedWeights_ = false;
  OuterResult result_;
};

}  // namespace

Iteration effectiveIteration(const Preconditioner& preconditioner, Iteration requested) {
  // With a factorisation, keeping the few preconditioned vectors saves a solve and its rounding errors.
  const bool flexible = !preconditioner.inverse()->isLinear() || preconditioner.isNearlyDirect();
  return requested == Iteration::Gmres && flexible ? Iteration::FlexibleGmres : requested;
}

OuterResult runOuterIteration(Preconditioner& preconditioner, const Vector& b, const Vector& x,
                              const KrylovOptions& options) {
  return OuterRun(preconditioner, b, x, options).solve();
}

}  // namespace Pommel
