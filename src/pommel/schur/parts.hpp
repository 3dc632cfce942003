#pragma once

#include "pommel/schur/schur.hpp"

/// What the strategies share. D is the diagonal of A.
namespace Pommel {

inline bool isCoupled(const SchurProblem& problem) {
  return !problem.upper.is_null() && !problem.lower.is_null();
}

/// D⁻¹, where a zero in D takes the typical size of the others.
Values inverseDiagonal(const Matrix& a);

/// The diagonal of −lower·D⁻¹·upper.
Values couplingDiagonal(const Context& context, const SchurProblem& problem);
/// The diagonal of L. A zero takes the typical size of the others.
Values schurDiagonal(const Context& context, const SchurProblem& problem);
/// L = corner − lower·diag(weights)·upper, with a positive diagonal.
MatrixPtr weightedProduct(const SchurProblem& problem, const Values& weights);

/// `inverse` between two projections that remove the constant, if S maps that to zero.
OperatorPtr withoutConstant(const Context& context, const SchurProblem& problem, const OperatorPtr& inverse);

/// Whether a velocity unknown meets more than two pressures, as it does where the pressure is continuous.
bool hasOverlappingPressures(const SchurProblem& problem);
/// A matrix like the pressure mass matrix, with the given diagonal: two pressures overlap as much as the
/// velocities that both drive strongly.
MatrixPtr massLikeMatrix(Context& context, const SchurProblem& problem, const Values& diagonal);

/// W: the inverse of the velocity mass matrix's diagonal, or else of A's.
Values commutatorWeights(const Context& context, const SchurProblem& problem);
/// L⁻¹ for L = corner − lower·W·upper.
OperatorPtr laplacianInverse(Context& context, const SchurProblem& problem, const Values& weights);
/// L⁻¹·(corner − lower·W·X·W·upper)·L⁻¹, where `corner` may be null.
OperatorPtr commutator(const SchurProblem& problem, const Values& weights,
                       const OperatorPtr& laplacianInverse, const OperatorPtr& x, const MatrixPtr& corner);

/// A matrix like the Schur complement of two uncoupled blocks: a differential operator, and a mass matrix.
MatrixPtr sumOfComplements(const SchurProblem& stiff, const SchurProblem& mass);
MatrixPtr splitMatrix(Context& context, const SchurProblem& problem);
OperatorPtr matchedInverse(Context& context, const SchurProblem& problem);
OperatorPtr commutatorInverse(Context& context, const SchurProblem& problem);
OperatorPtr fittedInverse(Context& context, const SchurProblem& problem);

}  // namespace Pommel
