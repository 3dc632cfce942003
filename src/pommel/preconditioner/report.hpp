#pragma once

#include <string>
#include <utility>
#include <vector>

#include "pommel/settings/settings.hpp"

namespace Pommel {

/// What a set-up and the latest solve did. It is the same on every rank.
struct Report {
  /// Whether `relativeResidual` meets the tolerance, and the residual is small in natural units too. Each
  /// field is then right to about 1e4 times the tolerance, or has a warning.
  bool converged = false;
  /// Over all methods tried. With several right-hand sides this and the residual are the largest.
  int iterations = 0;
  /// ‖b − K·x‖₂/‖b‖₂, recomputed with the user's own operator.
  double relativeResidual = 0;
  /// Why the iteration ended.
  std::string stopReason;
  /// The relative residual before the first step and after each, for the last right-hand side. Values
  /// within a restart cycle may be the iteration's estimates.
  std::vector<double> history;

  /// Together, all the time between the assembled matrix and the solution.
  double setupSeconds = 0;
  double solveSeconds = 0;
  struct Phase {
    std::string name;
    double seconds;
    /// The process's peak so far, on the rank where it is highest.
    double peakMegabytes;
  };
  std::vector<Phase> phases;

  /// The method that ran last, which is never "auto", and each of its parameters, given or chosen.
  std::string method;
  std::vector<std::pair<std::string, Value>> parameters;
  /// The outer iteration.
  std::string krylov;
  /// The solver tree, one operator to a line.
  std::string tree;

  /// The fields, in the order in which the method takes them.
  std::vector<long long> blockSizes;
  std::string shape;
  /// What was found in the matrix.
  std::vector<std::string> findings;
  /// What Pommel Auto chose, and why.
  std::vector<std::string> decisions;
  std::vector<std::string> warnings;

  /// The estimated relative error of each field, in the order of `blockSizes`; the largest over the
  /// right-hand sides.
  std::vector<double> estimatedErrors{};
  /// The dimension of K's null space, as far as it is known.
  int nullity = 0;
  struct Stage {
    std::string method;
    /// The iterations before it.
    int firstIteration;
  };
  /// The methods that ran for the last right-hand side.
  std::vector<Stage> stages{};
  /// The rows that were given to a sparse factorisation, over the rows of K.
  double factoredShare = 0;
  /// What the latest solve took over from earlier ones, or why it could not.
  std::vector<std::string> kept{};
};

/// A readable summary.
std::ostream& operator<<(std::ostream& out, const Report& report);

}  // namespace Pommel
