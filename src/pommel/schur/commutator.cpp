

#include "pommel/operators/compose.hpp"
#include "pommel/schur/parts.hpp"
#include "pommel/sparse/arithmetic.hpp"

namespace Pommel {

Values commutatorWeights(const Context& context, const SchurProblem& problem) {
  const Layout& layout = problem.leading->rows();
  const MatrixPtr mass = context.requests().matrix("Velocity Mass Matrix", layout, layout);
  Values weights = inverseDiagonal(*problem.leading);
  if (!mass.is_null()) {
    // Scaled as A's, so that a stabilisation keeps its share.
    Values supplied = inverseDiagonal(*mass);
    weights = times(typicalSize(layout.comm(), weights) / typicalSize(layout.comm(), supplied), supplied);
  }
  return weights;
}

OperatorPtr laplacianInverse(Context& context, const SchurProblem& problem, const Values& weights) {
  return withoutConstant(context, problem,
                         context.invert(problem.role, weightedProduct(problem, weights), problem.field));
}

OperatorPtr commutator(const SchurProblem& problem, const Values& weights,
                       const OperatorPtr& laplacianInverse, const OperatorPtr& x, const MatrixPtr& corner) {
  const Vector first = makeVector(problem.leading->rows());
  const Vector second = makeVector(problem.leading->rows());
  const Vector middle = makeVector(problem.layout);
  const auto action = [=, w = copyToDevice(weights)](const ConstVector& b, const Vector& y) {
    laplacianInverse->act(b, y);
    problem.upper->act(y, first);
    multiplyEntries(first, w, first);
    x->act(first, second);
    multiplyEntries(second, w, second);
    problem.lower->multiplyAdd(-1, second, 0, middle, middle);
    if (!corner.is_null()) corner->multiplyAdd(1, y, 1, middle, middle);
    laplacianInverse->act(middle, y);
  };
  return makeOperator("least-squares commutator", problem.layout, action, {{"Laplacian", laplacianInverse}});
}

/// The least-squares commutator of Elman, Howle, Shadid, Shuttleworth and Tuminaro (2006).
OperatorPtr commutatorInverse(Context& context, const SchurProblem& problem) {
  const Values weights = commutatorWeights(context, problem);
  return commutator(problem, weights, laplacianInverse(context, problem, weights), problem.leading,
                    problem.corner);
}

}  // namespace Pommel
