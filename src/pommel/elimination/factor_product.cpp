// With A the leading block, all other fields as one, and S = Z − X·A⁻¹·Y:
//
//     M = [ A  Y ] = [ I      0 ] [ A  0 ] [ I  A⁻¹·Y ] = L·D·U
//         [ X  Z ]   [ X·A⁻¹  I ] [ 0  S ] [ 0  I     ]
//
// So M⁻¹ = U⁻¹·(L·D)⁻¹. Taking L·D = [A 0; X S] as one factor saves one of the three solves with A.
#include <Teko_BlockLowerTriInverseOp.hpp>
#include <Teko_BlockUpperTriInverseOp.hpp>

#include "pommel/elimination/saddle_inverse.hpp"
#include "pommel/operators/compose.hpp"
#include "pommel/operators/thyra_vectors.hpp"

namespace Pommel {
namespace {

using Teko::LinearOp;

/// (L·D)⁻¹ and U⁻¹ are substitutions, which take the blocks off the diagonal and the inverses of those on it.
LinearOp productOfFactors(const LinearOp& aInverse, const LinearOp& sInverse, const LinearOp& x,
                          const LinearOp& y) {
  const LinearOp first = Teko::identity(aInverse->range());
  const LinearOp second = Teko::identity(sInverse->range());
  Teko::BlockedLinearOp lower = Teko::toBlockedLinearOp(Thyra::block2x2<double>(first, {}, x, second));
  Teko::BlockedLinearOp upper =
      Teko::toBlockedLinearOp(Thyra::block2x2<double>(first, Teko::multiply(aInverse, y), {}, second));
  return Teko::multiply(Teko::createBlockUpperTriInverseOp(upper, {first, second}),
                        Teko::createBlockLowerTriInverseOp(lower, {aInverse, sInverse}));
}

}  // namespace

OperatorPtr factorProductInverse(Context& context, const std::string& role, const BlockMatrixPtr& m,
                                 const std::string& strategy) {
  OperatorPtr elimination = leadingFirstInverse(context, role, m, strategy, true);
  if (m->fieldCount() == 1) return elimination;
  // Its two parts are A⁻¹ and S⁻¹.
  const Parts& pivots = elimination->parts();
  const std::vector<Layout> others(m->fields().begin() + 1, m->fields().end());
  Blocks column;
  for (int i = 1; i < m->fieldCount(); ++i) column.push_back({m->block(i, 0)});
  const Blocks row{{m->blocks()[0].begin() + 1, m->blocks()[0].end()}};
  const LinearOp product =
      productOfFactors(pivots.at(0).second, pivots.at(1).second, joinBlocks(others, {m->field(0)}, column),
                       joinBlocks({m->field(0)}, others, row));

  const RCP<ThyraVectors> input = makeThyraVectors(product->domain(), 1);
  const RCP<ThyraVectors> output = makeThyraVectors(product->range(), 1);
  const auto action = [=, layout = m->rows()](const ConstVector& b, const Vector& solution) {
    writeOwnRows(*input, 0, layout, 1, b, 0);
    product->apply(Thyra::NOTRANS, *input, output.ptr(), 1, 0);
    readOwnRows(*output, 0, layout, solution);
  };
  return makeOperator("factor product", m->rows(), action, pivots);
}

}  // namespace Pommel
