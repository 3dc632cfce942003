#include "pommel/solver/explanation.hpp"

#include <iomanip>

namespace Pommel {
namespace {

std::string roughly(double value) { return text(std::scientific, std::setprecision(0), value); }

/// `failure` is the iteration's own account. A cause in the system itself takes its place.
std::string rootCause(const std::string& failure, const Task& task, const Judge& judge,
                      const Singularity& singularity) {
  const std::string inconsistent = "the right-hand side is inconsistent: ";
  const StoppingTest& test = *task.test;
  if (task.unreachable > task.tolerance && !test.explainsUserResidual(task.unreachable * task.userSize)) {
    return text(inconsistent, "a share ", failure.empty() ? "" : "of at least ", task.unreachable,
                " of it lies outside the range of the singular matrix",
                failure.empty() ? ", and the solution is for the rest" : "");
  }
  if (task.sizes.user <= task.tolerance * task.userSize) return failure;
  if (failure.empty() && test.explainsUserResidual(task.sizes.user)) {
    double worst = 0;
    for (const FieldError& error : judge.errors()) worst = std::max(worst, error.relative);
    return text("rounding alone leaves a relative residual of about ", roughly(test.userRounding()),
                ", which is above the tolerance",
                judge.isWithinLimit() ? ", but x is accurate: each field is" : "; each field is",
                " right to about ", roughly(worst));
  }
  if (!failure.empty() && singularity.isLeftNullVector(task.r))
    return inconsistent + "the remaining residual is orthogonal to the matrix's range";
  return failure;
}

std::vector<std::string> accuracyWarnings(const Judge& judge) {
  std::vector<std::string> warnings;
  for (std::size_t f = 0; f < judge.errors().size(); ++f) {
    const FieldError& error = judge.errors()[f];
    if (error.relative <= judge.limit()) continue;
    warnings.push_back(
        text("field ", f + 1, " may be off by about ", roughly(error.relative), " of its size: ",
             error.isZero ? "it is zero, or too small beside the other fields to be told from zero"
                          : "more iterations do not improve it"));
  }
  if (judge.isBlind()) {
    warnings.emplace_back(
        "the matrix is nearly singular, so x may be off by as much as its own size, whatever the estimates "
        "say");
  }
  return warnings;
}

}  // namespace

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

void explainEnding(Ending ending, Outcome outcome, const KrylovOptions& options, const Task& task,
                   const Judge& judge, const Singularity& singularity, OuterResult& result) {
  const bool fellShort = ending == Ending::OutOfIterations || ending == Ending::OutOfMethods;
  const bool userMet = task.sizes.user <= task.tolerance * task.userSize;
  const bool naturallySmall = task.test->isNaturallySmall(task.sizes);
  for (const FieldError& error : judge.errors()) result.errors.push_back(error.relative);
  result.trustworthy = naturallySmall && (!fellShort || (judge.isWithinLimit() && !judge.isBlind()));
  if (result.trustworthy) result.warnings = accuracyWarnings(judge);

  const bool failed = fellShort && !(userMet && result.trustworthy);
  const Outcome cause = ending == Ending::OutOfIterations ? Outcome::IterationLimit : outcome;
  result.failure = rootCause(failed ? explain(cause, options) : "", task, judge, singularity);
  if (!userMet || result.trustworthy) return;
  result.failure +=
      text(result.failure.empty() ? "" : "; ", "the residual meets the tolerance, but ",
           naturallySmall ? "that does not make x accurate" : "only because a few rows hide the others");
}

}  // namespace Pommel
