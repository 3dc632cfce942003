#pragma once

#include "pommel/cli/input.hpp"
#include "pommel/io/table.hpp"

namespace Pommel::Cli {

/// One of the many solves of a table.
struct Attempt {
  Report report;
  /// Why the method does not take the system, or was left out; empty if it ran.
  std::string refusal;
  /// Whether it was cut short, or left out, for lack of time.
  bool isStopped = false;

  /// For plots: NaN unless it converged.
  double iterations() const;
  double seconds() const;

  /// `first`, then the columns that `cells` fills.
  static Words headings(Words first);
  std::vector<IO::Cell> cells(std::vector<IO::Cell> first) const;
};

/// Collective. Sets up and solves. `step` names it in the progress line.
Attempt attempt(const Input& input, const ParameterList& parameters, const std::string& step,
                Progress& progress);

/// Collective. The same, but it stops an iteration that would take the whole beyond about `seconds`. A run
/// that ends by itself is exactly that of `attempt`.
Attempt attemptWithin(double seconds, const Input& input, const ParameterList& parameters,
                      const std::string& step, Progress& progress);

/// Success if any converged.
ExitStatus statusOf(const std::vector<Attempt>& attempts);

}  // namespace Pommel::Cli
