#include <cmath>

#include "pommel/algebra/compose.hpp"
#include "pommel/algebra/sparse.hpp"
#include "pommel/knob.hpp"
#include "pommel/schur/parts.hpp"

namespace Pommel {
namespace {

/// The inverse of the velocity mass matrix's diagonal, or else of A's.
Values commutatorWeights(const Context& context, const SchurProblem& problem) {
  const Layout& layout = problem.leading->rows();
  const MatrixPtr mass = context.requests().matrix("Velocity Mass Matrix", layout, layout);
  Values weights = inverseDiagonal(*problem.leading);
  if (!mass.is_null()) {
    // Scaled as A's, so that a stabilisation keeps its share.
    Values supplied = inverseDiagonal(*mass);
    weights = times(typicalSize(layout.comm(), weights) / typicalSize(layout.comm(), supplied), supplied);
  }
  if (knob("POW", 1) != 1)
    for (double& w : weights) w = std::pow(w, knob("POW", 1));
  if (knob("BW", 1) != 1) {
    const Values sums = rowSums(*problem.leading);
    const Values d = diagonalOf(*problem.leading);
    const double bw = knob("BW", 1), bt = knob("BT", 0.01);
    for (std::size_t i = 0; i < sums.size(); ++i)
      if (sums[i] > bt * d[i]) weights[i] *= bw;
  }
  return weights;
}

}  // namespace

/// The least-squares commutator (Elman, Howle, Shadid, Shuttleworth, Tuminaro 2006), with weights W:
/// S⁻¹ ≈ L⁻¹·(B·W·A·W·Bᵀ + C)·L⁻¹ and L = B·W·Bᵀ + C.
OperatorPtr commutatorInverse(Context& context, const SchurProblem& problem) {
  const Values weights = commutatorWeights(context, problem);
  const OperatorPtr laplacianInverse = withoutConstant(
      context, problem, context.invert(problem.role, weightedProduct(problem, weights), problem.field));
  const Vector first = makeVector(problem.leading->rows());
  const Vector second = makeVector(problem.leading->rows());
  const Vector middle = makeVector(problem.layout);
  const auto action = [=, w = copyToDevice(weights)](const ConstVector& x, const Vector& y) {
    laplacianInverse->act(x, y);
    problem.upper->act(y, first);
    multiplyEntries(first, w, first);
    problem.leading->act(first, second);
    multiplyEntries(second, w, second);
    problem.lower->multiplyAdd(-1, second, 0, middle, middle);
    if (!problem.corner.is_null()) problem.corner->multiplyAdd(1, y, 1, middle, middle);
    laplacianInverse->act(middle, y);
  };
  return makeOperator("least-squares commutator", problem.layout, action, {{"Laplacian", laplacianInverse}});
}

}  // namespace Pommel
