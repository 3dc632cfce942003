#include "pommel/cli/attempt.hpp"

#include <cmath>

#include "pommel/base/error.hpp"
#include "pommel/cli/solver_flags.hpp"

namespace Pommel::Cli {

double Attempt::iterations() const { return report.converged ? report.iterations : std::nan(""); }

double Attempt::seconds() const {
  return report.converged ? report.setupSeconds + report.solveSeconds : std::nan("");
}

Words Attempt::headings(Words first) {
  first.insert(first.end(), {"converged", "iterations", "residual", "setup_s", "solve_s", "total_s", "note"});
  return first;
}

std::vector<IO::Cell> Attempt::cells(std::vector<IO::Cell> first) const {
  if (!refusal.empty()) {
    first.insert(first.end(), {isStopped ? "skipped" : "refused", {}, {}, {}, {}, {}, refusal});
    return first;
  }
  first.insert(first.end(), {report.converged ? "yes"
                             : isStopped      ? "stopped"
                                              : "no",
                             report.iterations,
                             {report.relativeResidual, 2},
                             {report.setupSeconds, 3},
                             {report.solveSeconds, 3},
                             {report.setupSeconds + report.solveSeconds, 3},
                             report.converged ? "" : report.stopReason});
  return first;
}

Attempt attempt(const Input& input, const ParameterList& parameters, const std::string& step,
                Progress& progress) {
  progress.begin(step);
  Attempt result;
  try {
    Solver solver = input.solver(parameters);
    solver.onIteration([&](int number, double residual) { progress.iteration(number, residual); });
    result.report = solver.solve(input.rhs(), *input.initialGuess());
  } catch (const Error& error) {
    result.refusal = error.what();
  }
  progress.clear();
  return result;
}

// A solve cannot be interrupted, so a short one measures the pace, and a second gets the iterations that fit.
Attempt attemptWithin(double seconds, const Input& input, const ParameterList& parameters,
                      const std::string& step, Progress& progress) {
  if (std::isinf(seconds)) return attempt(input, parameters, step, progress);
  constexpr int trialIterations = 30;
  const std::string limitKey = "Maximum Iterations";
  const int asked = checked(parameters).get<int>(limitKey);
  const auto upTo = [&](int limit) {
    Attempt run = attempt(input, ParameterList(parameters).set(limitKey, limit), step, progress);
    run.isStopped = limit < asked && !run.report.converged && run.report.iterations >= limit;
    return run;
  };
  Attempt trial = upTo(std::min(trialIterations, asked));
  if (!trial.isStopped) return trial;
  // The report's times are the same on every rank, so all take the same turn.
  const double affordable =
      trialIterations * (seconds - trial.report.setupSeconds) / trial.report.solveSeconds;
  if (!(affordable > trialIterations)) return trial;
  return upTo(static_cast<int>(std::min<double>(affordable, asked)));
}

ExitStatus statusOf(const std::vector<Attempt>& attempts) {
  const auto refused = [](const Attempt& one) { return !one.refusal.empty(); };
  // If nothing ran at all, the fault is in the input.
  if (std::all_of(attempts.begin(), attempts.end(), refused)) throw Error(attempts.front().refusal);
  const auto converged = [](const Attempt& one) { return one.report.converged; };
  return std::any_of(attempts.begin(), attempts.end(), converged) ? success : notConverged;
}

}  // namespace Pommel::Cli
