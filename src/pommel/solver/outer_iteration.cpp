#include "pommel/solver/outer_iteration.hpp"

#include <cmath>

#include "pommel/algebra/compose.hpp"
#include "pommel/algebra/symmetry.hpp"
#include "pommel/knob.hpp"
#include "pommel/structure/scaling.hpp"

namespace Pommel {
namespace {

/// W·K·x = W·b, where W has one factor for each field, with the preconditioner to match.
class Weighted {
 public:
  Weighted(const System& system, std::vector<double> weights, const OperatorPtr& inverse)
      : matrix(system.matrix()), preconditioner(inverse), k_(system.matrix()), weights_(std::move(weights)) {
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

  bool active() const { return !weights_.empty(); }
  /// y = Wᵖ·x
  void weigh(const ConstVector& x, const Vector& y, int power) const {
    for (int f = 0; f < k_->fieldCount(); ++f)
      assign(k_->part(y, f), std::pow(weights_[f], power), k_->part(x, f));
  }

  OperatorPtr matrix;
  OperatorPtr preconditioner;

 private:
  BlockMatrixPtr k_;
  std::vector<double> weights_;
};

/// If the user's units let one field's residual hide another's, GMRES works in natural units as well.
/// Otherwise it minimises the user's own residual, as any other Krylov code would with this preconditioner.
std::vector<double> residualWeights(const Preconditioner& preconditioner) {
  if (!preconditioner.isAutomatic() && !preconditioner.isNearlyDirect()) return {};
  std::vector<double> weights = naturalWeights(preconditioner.system());
  const auto [least, greatest] = std::minmax_element(weights.begin(), weights.end());
  const double harmless = preconditioner.isNearlyDirect() ? 10 : knob("HARMLESS", 5e3);
  if (knob("V", 0)) printf("weight ratio %g\n", *greatest / *least);
  return *greatest > harmless * *least ? weights : std::vector<double>();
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
std::vector<double> minresWeights(const System& system) {
  const auto factors = symmetrisingFactors(*system.matrix());
  if (!factors)
    throw Error(
        "MINRES needs a symmetric matrix, and this one is not symmetric for any signs of its block rows");
  return *factors;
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

/// Whether the residual is orthogonal to the range, as that of a least-squares solution is.
bool looksInconsistent(const Operator& k, const ConstVector& b, const ConstVector& x) {
  const Vector r = makeVector(k.rows());
  const Vector image = makeVector(k.rows());
  k.act(x, r);
  combine(r, 1, b, -1, r);
  k.act(randomVector(k.rows(), 15), image);
  const double usual =
      norm(k.comm(), r) * norm(k.comm(), image) / std::sqrt(static_cast<double>(k.rows().globalSize()));
  return std::abs(dot(k.comm(), r, image)) <= 1e-4 * usual;
}

std::string explain(Outcome outcome, const KrylovOptions& options) {
  switch (outcome) {
    case Outcome::IterationLimit:
      return text("the limit of ", options.maximumIterations, " iterations was reached");
    case Outcome::Breakdown:
      return "the iteration broke down: a step gave NaN or inf, and was discarded";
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

/// Runs the current stage until it ends or the watch gives up. Returns whether the user's residual is met.
bool runStage(const Preconditioner& preconditioner, const ConstVector& b, const Vector& x,
              const KrylovOptions& options, Watch& watch, OuterResult& result) {
  const System& system = preconditioner.system();
  const bool minres = options.iteration == Iteration::Minres;
  const Weighted weighted(system, minres ? minresWeights(system) : residualWeights(preconditioner),
                          preconditioner.inverse());
  KrylovOptions stage = options;
  stage.iteration = result.iteration = effectiveIteration(preconditioner, options.iteration);
  stage.maximumIterations -= result.iterations;
  stage.proceed = [&](int, double residual) {
    result.history.push_back(residual);
    if (options.proceed) options.proceed(static_cast<int>(result.history.size()) - 1, residual);
    return watch.proceed(residual);
  };
  ConstVector rhs = b;
  if (weighted.active()) {
    const Vector work = makeVector(system.layout());
    weighted.weigh(b, work, 1);
    rhs = cloned(work);
    stage.measure = [&, work, own = norm(system.comm(), b),
                     natural = norm(system.comm(), rhs)](const ConstVector& r) {
      weighted.weigh(r, work, -1);
      return std::max(norm(system.comm(), work) / own, minres ? 0 : norm(system.comm(), r) / natural);
    };
  }
  const OperatorPtr inverse =
      minres ? minresPreconditioner(preconditioner, weighted) : weighted.preconditioner;
  Workspace workspace(system.layout());
  const KrylovResult run = iterate(*weighted.matrix, *inverse, rhs, x, stage, workspace);
  result.iterations += run.iterations;
  result.failure = explain(run.outcome, options);
  if (run.outcome == Outcome::Converged) return true;
  if (run.outcome != Outcome::Interrupted && looksInconsistent(*weighted.matrix, rhs, x)) {
    result.failure =
        "the right-hand side is inconsistent: the remaining residual is orthogonal to the matrix's range";
  }
  return false;
}

}  // namespace

Iteration effectiveIteration(const Preconditioner& preconditioner, Iteration requested) {
  // With a factorisation, keeping the few preconditioned vectors saves a solve and its rounding errors.
  const bool flexible = !preconditioner.inverse()->isLinear() || preconditioner.isNearlyDirect();
  return requested == Iteration::Gmres && flexible ? Iteration::FlexibleGmres : requested;
}

OuterResult runOuterIteration(Preconditioner& preconditioner, const Vector& b, const Vector& x,
                              const KrylovOptions& options) {
  const System& system = preconditioner.system();
  const double size = norm(system.comm(), b);
  const double unreachable = size > 0 ? system.leftNullSpace().removeFrom(b) / size : 0;
  const bool inconsistent = unreachable > options.tolerance;
  KrylovOptions tightened = options;
  // The margin covers the rounding by which the user's own product differs from ours.
  tightened.tolerance *=
      inconsistent ? 1 : std::max(0.01, 0.999 * std::sqrt(1 - std::pow(unreachable / options.tolerance, 2)));
  if (unreachable > 1 - 1e-15) fill(b, 0);

  OuterResult result;
  for (bool again = true; again;) {
    Watch watch = preconditioner.watch(tightened.tolerance, options.maximumIterations - result.iterations);
    if (runStage(preconditioner, b, x, tightened, watch, result) ||
        result.iterations >= options.maximumIterations)
      break;
    // An interrupted stage without a successor goes on unwatched.
    again = preconditioner.advance(watch) || result.failure.empty();
  }
  system.nullSpace().removeFrom(x);
  if (inconsistent) {
    result.failure =
        text("the right-hand side is inconsistent: a share ", unreachable,
             " of it lies outside the range of the singular matrix, and the solution is for the rest");
  } else if (result.failure.empty() && result.iterations >= options.maximumIterations) {
    result.failure = explain(Outcome::IterationLimit, options);
  }
  return result;
}

}  // namespace Pommel
