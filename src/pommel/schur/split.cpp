// For A = diag(A₁, M), a differential operator beside a mass matrix, the Schur complement is a sum:
//
//     S = C + B₁·A₁⁻¹·B₁ᵀ + B₂·M⁻¹·B₂ᵀ ≈ C + (a mass matrix) + B₂·diag(M)⁻¹·B₂ᵀ
//
// For poroelasticity that is the fixed-stress splitting.

#include "pommel/schur/parts.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/product.hpp"

namespace Pommel {

MatrixPtr sumOfComplements(const SchurProblem& stiff, const SchurProblem& mass) {
  Values diagonal = diagonalOfProduct(stiff.lower, inverseDiagonal(*stiff.leading), stiff.upper);
  for (double& value : diagonal) value = std::abs(value);
  const MatrixPtr laplacian =
      sparseProduct(mass.lower, times(-1, inverseDiagonal(*mass.leading)), mass.upper).matrix;
  return shifted(mass.layout, sum(1, laplacian, 1, mass.corner), diagonal);
}

MatrixPtr splitMatrix(Context& context, const SchurProblem& problem) {
  const std::optional<Buffer<int>>& found = context.diagnosis().massLikePart;
  const bool fits = found && problem.leading->rows() == context.system().field(0);
  if (!fits)
    throw Error(
        "the Schur strategy Split needs a leading block that is a differential operator beside a mass "
        "matrix");
  const Buffer<int>& labels = *found;
  SchurProblem stiff = problem;
  SchurProblem mass = problem;
  stiff.upper = filtered(*problem.upper, [&](int i, int, double) { return labels[i] == 0; });
  mass.upper = filtered(*problem.upper, [&](int i, int, double) { return labels[i] == 1; });
  return sumOfComplements(stiff, mass);
}

}  // namespace Pommel
