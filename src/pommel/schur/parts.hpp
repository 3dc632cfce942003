#pragma once

#include "pommel/schur/schur.hpp"

/// What the strategies share. D is the diagonal of A.
namespace Pommel {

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

OperatorPtr commutatorInverse(Context& context, const SchurProblem& problem);
OperatorPtr fittedInverse(Context& context, const SchurProblem& problem);

}  // namespace Pommel
