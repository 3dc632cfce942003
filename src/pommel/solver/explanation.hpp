#pragma once

#include "pommel/solver/judge.hpp"
#include "pommel/solver/outer_iteration.hpp"

/// The words in which a solve accounts for itself.
namespace Pommel {

/// Why the outer iteration stopped.
enum class Ending {
  /// The residual is small, and so is the error of each field that is not zero.
  Accurate,
  /// The residual is small, but nothing that is left to try lowers the error.
  NoFurtherGain,
  OutOfIterations,
  /// The last stage fell short of the stopping test.
  OutOfMethods
};

/// Why a run of an iteration fell short; empty if it did not.
std::string explain(Outcome outcome, const KrylovOptions& options);

/// Collective. Fills in all of the result but the iteration's record. `outcome` is that of the last run.
void explainEnding(Ending ending, Outcome outcome, const KrylovOptions& options, const Task& task,
                   const Judge& judge, const Singularity& singularity, OuterResult& result);

}  // namespace Pommel
