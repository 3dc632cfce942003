#include <cmath>
#include <numeric>

#include "pommel/elimination/block_solve.hpp"
#include "pommel/elimination/saddle_inverse.hpp"
#include "pommel/multigrid/cycle.hpp"
#include "pommel/operators/permutation.hpp"
#include "pommel/schur/parts.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/product.hpp"

namespace Pommel {
namespace {

/// The fields after the first.
BlockMatrixPtr tailOf(const BlockMatrix& m) {
  std::vector<int> fields(m.fieldCount() - 1);
  std::iota(fields.begin(), fields.end(), 1);
  return selectFields(m, fields);
}

/// `first`, widened to all the fields after the leading one.
SchurProblem merged(const BlockMatrix& m, SchurProblem first) {
  if (m.fieldCount() == 2) return first;
  const BlockMatrixPtr tail = tailOf(m);
  Blocks column;
  for (int i = 1; i < m.fieldCount(); ++i) column.push_back({m.block(i, 0)});
  first.layout = tail->rows();
  first.upper = joinBlocks({m.field(0)}, tail->fields(), {{m.blocks()[0].begin() + 1, m.blocks()[0].end()}});
  first.lower = joinBlocks(tail->fields(), {m.field(0)}, column);
  first.corner = joinBlocks(*tail);
  return first;
}

/// The largest entry of each row.
MatrixPtr dominantEntries(const Matrix& a) {
  std::vector<int> best(a.rows().size(), -1);
  for (int i = 0; i < a.rows().size(); ++i) {
    double largest = 0;
    a.entries().visit(i, [&](int j, double value) {
      if (std::abs(value) <= largest) return;
      largest = std::abs(value);
      best[i] = j;
    });
  }
  return filtered(a, [&](int i, int j, double) { return j == best[i]; });
}

/// The coupling −left·D⁻¹·right between two fields of an arrow, thinned to one entry in each row and column
/// as their own parts are thinned to a diagonal. The three then still form a semidefinite matrix.
MatrixPtr thinCoupling(const MatrixPtr& left, const Values& weights, const MatrixPtr& right) {
  const MatrixPtr whole = sparseProduct(left, times(-1, weights), right).matrix;
  return whole.is_null() ? whole : transposed(dominantEntries(*transposed(dominantEntries(*whole))));
}

/// Eliminates the second field of an arrow or chain, with a diagonal for its Schur complement.
OperatorPtr twoFieldTail(Context& context, const BlockMatrix& m, const std::string& strategy,
                         const SchurProblem& second) {
  Blocks blocks = tailOf(m)->blocks();
  MatrixPtr corner = m.block(2, 2);
  if (shapeOf(m) == Shape::Arrow) {
    const Values weights = inverseDiagonal(*second.leading);
    blocks[0][1] = thinCoupling(m.block(1, 0), weights, m.block(0, 2));
    blocks[1][0] = thinCoupling(m.block(2, 0), weights, m.block(0, 1));
    const SchurProblem third{"", 2, m.field(2), second.leading, {}, m.block(0, 2), m.block(2, 0), {}};
    corner = shifted(m.field(2), corner, couplingDiagonal(context, third));
  }
  const MatrixPtr pivot = schurMatrix(context, "Diagonal", second);
  const SchurProblem last{second.role + " 2", 2, m.field(2), pivot, {}, blocks[0][1], blocks[1][0], corner};
  return blockLuInverse(make<BlockMatrix>(std::vector{m.field(1), m.field(2)}, blocks),
                        {{{0, 0}, schurInverse(context, strategy, second), context.invert("", pivot, 1)},
                         {{1, 1}, schurInverse(context, "Product", last)}});
}

/// Eliminates both ends of a chain, which leaves the middle field with the sum of their Schur complements.
OperatorPtr splitTail(Context& context, const BlockMatrix& m, const SchurProblem& first, int massLikeEnd) {
  const SchurProblem last{"", 1, m.field(1), m.block(2, 2), {}, m.block(2, 1), m.block(1, 2), m.block(1, 1)};
  const MatrixPtr schur = massLikeEnd == 0 ? sumOfComplements(last, first) : sumOfComplements(first, last);
  return blockTriangularInverse(tailOf(m), {{{0, 0}, context.invert(first.role, schur, 1)},
                                            {{1, 1}, context.invert(first.role + " end", last.leading, 2)}});
}

/// With a solver for each quantity. The first comes last, so that the forces of the others on it are kept.
OperatorPtr invertLeading(Context& context, const std::string& role, const MatrixPtr& a) {
  const SitesPtr& sites = a->rows().sites();
  if (!sites || sites->quantities.size() == 1 || context.exact()) return context.invert(role, a, 0);
  const std::vector<Quantity>& quantities = sites->quantities;
  // The user's solver is for the whole block, unless that holds a mass matrix.
  if (!context.labelFor(0).empty() && !context.diagnosis().massLikePart) return context.invert(role, a, 0);
  const int count = static_cast<int>(quantities.size());
  const std::vector<Layout>& layouts = context.rememberFor(sites, role + " quantities", [&] {
    std::vector<Layout> parts = layoutsFor(a->comm(), sites->quantity, count);
    for (int q = 0; q < count; ++q) parts[q].describe(sitesLabelled(a->comm(), *sites, sites->quantity, q));
    return parts;
  });
  const BlockMatrixPtr parts = split(*singleBlock(a), sites->quantity, layouts, {}).blocks;
  std::vector<Pivot> pivots;
  std::vector<int> order;
  for (int q = count - 1; q >= 0; --q) {
    OperatorPtr inverse = context.invert(text(role, " ", q), parts->blockOrEmpty(q, q), 0);
    if (quantities[q].kind == Quantity::Kind::MassLike)
      inverse = makeOperator("for the mass part", inverse->rows(), applying(inverse), {{"", inverse}});
    pivots.push_back({{q, q}, inverse});
    order.push_back(count - 1 - q);
  }
  return Permutation(sites->quantity, order).around(blockTriangularInverse(parts, std::move(pivots)));
}

/// An approximate inverse of the leading block's Schur complement.
OperatorPtr tailInverse(Context& context, const BlockMatrix& m, const std::string& strategy,
                        const SchurProblem& second) {
  const Shape shape = shapeOf(m);
  if (shape == Shape::Pair) return schurInverse(context, strategy, second);
  if (const std::optional<int> end = context.diagnosis().massLikeEnd;
      end && strategy == "Split" && shape == Shape::Chain)
    return splitTail(context, m, second, *end);
  if (shape == Shape::Chain || (shape == Shape::Arrow && strategy != "Product")) {
    return twoFieldTail(context, m, strategy, second);
  }
  return schurInverse(context, "Product", merged(m, second));
}

}  // namespace

OperatorPtr leadingFirstInverse(Context& context, const std::string& role, const BlockMatrixPtr& m,
                                const std::string& strategy, bool bothFactors) {
  OperatorPtr leadingInverse = invertLeading(context, role + " leading", m->blockOrEmpty(0, 0));
  if (m->fieldCount() == 1) return leadingInverse;
  const SchurProblem second = schurProblem(role + " Schur", *m, leadingInverse);
  const Pivot leading{{0, 0}, leadingInverse};
  Pivot tail{{1, m->fieldCount() - 1}, {}};
  if (context.exact()) {
    // A preconditioner that removes the constant could not solve with the shifted complement.
    SchurProblem regular = second;
    regular.removesConstant = false;
    tail.inverse =
        exactKrylovInverse(schurOperator(merged(*m, second)), tailInverse(context, *m, strategy, regular));
    return blockLuInverse(m, {leading, tail});
  }
  tail.inverse = tailInverse(context, *m, strategy, second);
  return bothFactors ? blockLuInverse(m, {leading, tail}) : blockTriangularInverse(m, {tail, leading});
}

}  // namespace Pommel
