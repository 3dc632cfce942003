#include "pommel/elimination/block_solve.hpp"
#include "pommel/elimination/saddle_inverse.hpp"
#include "pommel/operators/compose.hpp"
#include "pommel/schur/parts.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/product.hpp"

namespace Pommel {
namespace {

/// The eliminated terms slow multigrid down, but a solve that needs more steps than this has a wrong shift.
constexpr int mostInnerSteps = 200;

OperatorPtr iteratedInverse(const OperatorPtr& pivot, const OperatorPtr& preconditioner, double tolerance) {
  KrylovOptions options;
  options.tolerance = tolerance;
  options.restart = options.maximumIterations = mostInnerSteps;
  return krylovInverse(pivot, preconditioner, options);
}

}  // namespace

OperatorPtr constraintsFirstInverse(Context& context, const std::string& role, const BlockMatrixPtr& m,
                                    double innerTolerance) {
  if (shapeOf(*m) == Shape::General) throw Error("\"Constraints First\" needs a pair, an arrow or a chain");
  const int count = m->fieldCount();
  std::vector<MatrixPtr> sparse(count);
  std::vector<OperatorPtr> inverses(count);
  std::vector<bool> diagonal(count);
  std::vector<Pivot> pivots;
  for (int i = count - 1; i >= 0; --i) {
    // S_i = M_ii − Σ_{j>i} M_ij·S_j⁻¹·M_ji, as an operator, and as a matrix with diag(S_j) for S_j.
    OperatorPtr whole = sparse[i] = m->blockOrEmpty(i, i);
    bool sparseIsWhole = true;
    bool changed = false;
    for (int j = i + 1; j < count; ++j) {
      if (m->block(i, j).is_null() || m->block(j, i).is_null()) continue;
      whole = whole + schurOperator(
                          {role, i, m->field(i), sparse[j], inverses[j], m->block(j, i), m->block(i, j), {}});
      const SparseProduct term = sparseProduct(m->block(i, j), inverseDiagonal(*sparse[j]), m->block(j, i));
      sparse[i] = sum(1, sparse[i], -1, term.matrix);
      changed = true;
      sparseIsWhole = sparseIsWhole && diagonal[j] && term.exact;
    }
    diagonal[i] = sparseIsWhole && isDiagonal(*sparse[i]);
    inverses[i] = context.invert(text(role, " pivot ", i + 1), sparse[i], i);
    if (context.exact() ? !sparseIsWhole : changed && !diagonal[i]) {
      // Back substitution divides by the shifts, which magnifies the error of every pivot but the leading
      // one.
      inverses[i] = context.exact() || i > 0 ? exactKrylovInverse(whole, inverses[i])
                                             : iteratedInverse(whole, inverses[i], innerTolerance);
    }
    pivots.push_back({{i, i}, inverses[i]});
  }
  return blockLuInverse(m, std::move(pivots));
}

}  // namespace Pommel
