#include <cmath>

#include "pommel/schur/parts.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/product.hpp"

namespace Pommel {
namespace {

MatrixPtr overlapOfPressures(const SchurProblem& problem) {
  const Matrix& upper = *problem.upper;
  const Rows& rows = upper.entries();
  const Values weights = inverseDiagonal(*problem.leading);

  constexpr double keep = 0.5;
  const int denseLength = denseRowLength(problem.layout);
  Rows kept = rowsInPieces(rows.count(), [&](const Piece piece) {
    RowWriter writer(piece.size(), rows.entryCount(piece));
    for (int i = piece.begin; i < piece.end; ++i) {
      double largest = 0;
      rows.visit(i, [&](int, double value) { largest = std::max(largest, std::abs(value)); });
      const double scale = std::sqrt(weights[i]);
      const double least = rows.length(i) <= denseLength ? keep * largest : HUGE_VAL;
      rows.visit(i, [&](int j, double value) {
        writer.pushIf(std::abs(value) >= least, j, scale * std::abs(value));
      });
      writer.endRow();
    }
    return writer.finish();
  });
  const MatrixPtr strong =
      make<Matrix>(upper.rows(), upper.columns(), std::move(kept), upper.halo().ghosts());
  return product(transposed(strong), strong);
}

}  // namespace

bool hasOverlappingPressures(const SchurProblem& problem) {
  return problem.upper->globalEntryCount() > 5 * problem.upper->rows().globalSize() / 2;
}

MatrixPtr massLikeMatrix(Context& context, const SchurProblem& problem, const Values& diagonal) {
  // The overlap stands for the mesh, which is the same for as long as the coupling is.
  const MatrixPtr overlap = context.rememberFor(problem.upper, problem.role + " overlap",
                                                [&] { return overlapOfPressures(problem); });
  // The overlap alone is singular on a chequerboard.
  constexpr double lumpedShare = 0.15;
  Values scale = reciprocals(diagonalOf(*overlap));
  for (std::size_t i = 0; i < scale.size(); ++i)
    scale[i] = std::sqrt((1 - lumpedShare) * diagonal[i] * scale[i]);
  return shifted(problem.layout, scaled(&scale, overlap, &scale), times(lumpedShare, diagonal));
}

}  // namespace Pommel
