#include <cmath>

#include "pommel/operators/compose.hpp"
#include "pommel/schur/parts.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/product.hpp"

namespace Pommel {
namespace {

Values withoutZeros(const Comm& comm, Values values) {
  for (double& value : values) value = std::abs(value);
  std::replace(values.begin(), values.end(), 0.0, typicalSize(comm, values));
  return values;
}

}  // namespace

SchurProblem schurProblem(const std::string& role, const BlockMatrix& k, const OperatorPtr& leadingInverse) {
  return {role,         1, k.field(1), k.blockOrEmpty(0, 0), leadingInverse, k.block(0, 1), k.block(1, 0),
          k.block(1, 1)};
}

OperatorPtr schurOperator(const SchurProblem& problem) {
  const Vector forced = makeVector(problem.leading->rows());
  const Vector solved = makeVector(problem.leading->rows());
  return makeOperator("Schur complement", problem.layout, [=](const ConstVector& x, const Vector& y) {
    problem.corner.is_null() ? fill(y, 0) : problem.corner->act(x, y);
    if (!isCoupled(problem)) return;
    problem.upper->act(x, forced);
    problem.leadingInverse->act(forced, solved);
    problem.lower->multiplyAdd(-1, solved, 1, y, y);
  });
}

Values inverseDiagonal(const Matrix& a) { return reciprocals(withoutZeros(a.comm(), diagonalOf(a))); }

Values couplingDiagonal(const Context& context, const SchurProblem& problem) {
  if (!isCoupled(problem)) return Values(problem.layout.size());
  const System& system = context.system();
  const bool known = problem.leading == system.block(0, 0) &&
                     problem.upper == system.block(0, problem.field) &&
                     problem.lower == system.block(problem.field, 0);
  if (known) return system.form().couplings[problem.field];
  return times(-1, diagonalOfProduct(problem.lower, inverseDiagonal(*problem.leading), problem.upper));
}

Values schurDiagonal(const Context& context, const SchurProblem& problem) {
  Values diagonal = couplingDiagonal(context, problem);
  if (!problem.corner.is_null()) {
    const Values own = diagonalOf(*problem.corner);
    for (std::size_t i = 0; i < own.size(); ++i) diagonal[i] += own[i];
  }
  return withoutZeros(problem.layout.comm(), std::move(diagonal));
}

MatrixPtr weightedProduct(const SchurProblem& problem, const Values& weights) {
  const MatrixPtr result =
      sum(1, sparseProduct(problem.lower, times(-1, weights), problem.upper).matrix, 1, problem.corner);
  if (result.is_null()) return identityMatrix(problem.layout);
  // An empty constraint row gets a diagonal entry.
  Values missing = diagonalOf(*result);
  if (!onAnyRank(result->comm(), std::count(missing.begin(), missing.end(), 0.0) > 0)) return result;
  const double typical = typicalSize(result->comm(), missing);
  for (double& value : missing) value = value == 0 ? typical : 0;
  return shifted(problem.layout, result, missing);
}

OperatorPtr withoutConstant(const Context& context, const SchurProblem& problem, const OperatorPtr& inverse) {
  const System& system = context.system();
  const bool ownField = problem.layout == system.field(problem.field);
  if (!problem.removesConstant || !ownField || !system.hasConstantMode(problem.field)) return inverse;
  Subspace constants(system.comm());
  constants.add(constantMode(system.form(), problem.field));
  const auto action = [constants, inverse, work = makeVector(problem.layout)](const ConstVector& x,
                                                                              const Vector& y) {
    assign(work, 1, x);
    constants.removeFrom(work);
    inverse->act(work, y);
    constants.removeFrom(y);
  };
  return makeOperator("without the constant", problem.layout, action, {{"", inverse}});
}

}  // namespace Pommel
