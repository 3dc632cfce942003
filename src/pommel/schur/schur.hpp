#pragma once

#include "pommel/setup/context.hpp"

namespace Pommel {

/// The Schur complement S = corner − lower·A⁻¹·upper of [A upper; lower corner], in positive form.
struct SchurProblem {
  /// Names its inner solvers.
  std::string role;
  /// The field that S acts on.
  int field;
  Layout layout;
  MatrixPtr leading;
  OperatorPtr leadingInverse;
  /// Any of these may be null.
  MatrixPtr upper;
  MatrixPtr lower;
  MatrixPtr corner;
  /// Whether the constant is kept out of solves with a Laplacian, where it is a null vector of the system.
  bool removesConstant = true;
};

/// The problem for the first two fields of K. `leadingInverse` may be null for a strategy that has a matrix.
SchurProblem schurProblem(const std::string& role, const BlockMatrix& k, const OperatorPtr& leadingInverse);

/// S as an operator, with `leadingInverse` for A⁻¹.
OperatorPtr schurOperator(const SchurProblem& problem);

/// A way to approximate a Schur complement. It sets one or both of its functions, which are collective.
struct SchurStrategy {
  /// The value of the keys "Schur" and "Weight".
  std::string name;
  /// A matrix like S. Without `inverse`, the inner solver inverts it.
  std::function<MatrixPtr(Context&, const SchurProblem&)> matrix;
  /// An operator like S⁻¹.
  std::function<OperatorPtr(Context&, const SchurProblem&)> inverse{};
};

/// Adds a strategy, or replaces the one of the same name. Call it before any solver is made.
void addSchurStrategy(SchurStrategy strategy);
/// The names of Pommel's strategies, then those that `addSchurStrategy` added.
const std::vector<std::string>& schurStrategies();
/// The key "Schur", which names one of them.
Key schurKey();
/// The strategy that suits the leading block.
std::string defaultStrategy(const Diagnosis& diagnosis);
#ifndef POMMEL_NO_DEPRECATED
inline std::string defaultStrategy(const System& system) { return defaultStrategy(diagnose(system)); }
#endif

/// Whether a strategy approximates S by a matrix, and not S⁻¹ by an operator.
bool hasMatrix(const std::string& strategy);
MatrixPtr schurMatrix(Context& context, const std::string& strategy, const SchurProblem& problem);
OperatorPtr schurInverse(Context& context, const std::string& strategy, const SchurProblem& problem);

}  // namespace Pommel
