// For optimal control, with states y and controls u, A = diag(M, R) and B = [K N], so that
//
//     S = K·M⁻¹·Kᵀ + N·R⁻¹·Nᵀ + C ≈ (K + E)·M⁻¹·(K + E)ᵀ
//
// where the diagonal E makes E·M⁻¹·E match the last two terms (Pearson and Wathen 2012). Each factor is an
// operator of second order, which multigrid inverts, whatever the regularisation.

#include <cmath>

#include "pommel/operators/compose.hpp"
#include "pommel/schur/parts.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/product.hpp"

namespace Pommel {
namespace {

/// Maps each constraint to its state, with the sign that makes K's diagonal positive.
MatrixPtr stateSelection(const Matrix& upper, const Buffer<int>& constraints) {
  RowWriter writer(upper.rows().size(), upper.rows().size());
  for (int i = 0; i < upper.rows().size(); writer.endRow(), ++i) {
    upper.entries().visit(i, [&](int j, double value) {
      if (j == constraints[i]) writer.push(j, std::copysign(1.0, value));
    });
  }
  return make<Matrix>(upper.rows(), upper.columns(), writer.finish());
}

/// The row sums of N·R⁻¹·Nᵀ + C, with R lumped.
Values lumpedControlPart(const SchurProblem& problem, const Buffer<int>& constraints) {
  Values response = absoluteRowSums(*problem.upper);
  const Values mass = absoluteRowSums(*problem.leading);
  for (std::size_t i = 0; i < mass.size(); ++i)
    response[i] = constraints[i] < 0 && mass[i] > 0 ? response[i] / mass[i] : 0;
  Values sums = absoluteProduct(*problem.lower, response);
  const Values corner = problem.corner.is_null() ? Values() : absoluteRowSums(*problem.corner);
  for (std::size_t i = 0; i < corner.size(); ++i) sums[i] += corner[i];
  return sums;
}

bool isSameMatrix(const Matrix& a, const Matrix& b) {
  const Vector x = randomVector(a.columns(), 41);
  const Vector image = makeVector(a.rows());
  a.act(x, image);
  const double size = norm(a.comm(), image);
  b.multiplyAdd(-1, x, 1, image, image);
  return norm(a.comm(), image) <= RowSample::assemblyRounding * size;
}

}  // namespace

OperatorPtr matchedInverse(Context& context, const SchurProblem& problem) {
  const std::optional<Buffer<int>>& constraints = context.diagnosis().states;
  if (!constraints)
    throw Error(
        "the Schur strategy Matched needs a pair whose constraint is a differential equation, with a mass "
        "matrix as the leading block");
  const MatrixPtr select = stateSelection(*problem.upper, *constraints);
  const MatrixPtr pick = transposed(select);
  const MatrixPtr forward = scaled(-1, product(problem.lower, select));
  const MatrixPtr adjoint = product(pick, problem.upper);
  const MatrixPtr stateMass = product(product(pick, problem.leading), select);

  // A constraint without a state gets 1 for K and M, and its own part of S between them.
  const Values control = lumpedControlPart(problem, *constraints);
  const Values mass = absoluteRowSums(*stateMass);
  const Values fallback = reciprocals(schurDiagonal(context, problem));
  Values left(mass.size(), 1);
  Values right(mass.size(), 1);
  Values middle(mass.size());
  for (std::size_t i = 0; i < mass.size(); ++i) {
    const double balance = std::abs(forward->diagonal()[i] / adjoint->diagonal()[i]);
    if (!(balance > 0 && mass[i] > 0)) {
      middle[i] = fallback[i];
      continue;
    }
    left[i] = std::sqrt(control[i] * mass[i] * balance);
    right[i] = left[i] / balance;
  }
  const MatrixPtr first = shifted(problem.layout, forward, left);
  const MatrixPtr second = shifted(problem.layout, adjoint, right);
  const OperatorPtr firstInverse = context.invert(problem.role + " state", first, problem.field);
  const OperatorPtr secondInverse = isSameMatrix(*first, *second)
                                        ? firstInverse
                                        : context.invert(problem.role + " adjoint", second, problem.field);
  return secondInverse * (OperatorPtr(shifted(problem.layout, stateMass, middle)) * firstInverse);
}

}  // namespace Pommel
