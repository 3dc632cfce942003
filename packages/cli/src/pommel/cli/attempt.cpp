#include "pommel/cli/attempt.hpp"

#include <cmath>

#include "pommel/base/error.hpp"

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
    first.insert(first.end(), {"refused", {}, {}, {}, {}, {}, refusal});
    return first;
  }
  first.insert(first.end(), {report.converged ? "yes" : "no",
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

ExitStatus statusOf(const std::vector<Attempt>& attempts) {
  const auto refused = [](const Attempt& one) { return !one.refusal.empty(); };
  // If nothing ran at all, the fault is in the input.
  if (std::all_of(attempts.begin(), attempts.end(), refused)) throw Error(attempts.front().refusal);
  const auto converged = [](const Attempt& one) { return one.report.converged; };
  return std::any_of(attempts.begin(), attempts.end(), converged) ? success : notConverged;
}

}  // namespace Pommel::Cli
