#include "pommel/interop/unwrap.hpp"

#include <Thyra_AddedLinearOpBase.hpp>
#include <Thyra_DefaultBlockedLinearOp.hpp>
#include <Thyra_DefaultProductVectorSpace.hpp>
#include <Thyra_DefaultZeroLinearOp.hpp>
#include <Thyra_DiagonalLinearOpBase.hpp>
#include <Thyra_IdentityLinearOpBase.hpp>
#include <Thyra_MultipliedLinearOpBase.hpp>
#include <Thyra_ScaledAdjointLinearOpBase.hpp>
#include <Thyra_TpetraLinearOp.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include "pommel/interop/tpetra.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/product.hpp"

namespace Pommel {
namespace {

using Blocked = Thyra::BlockedLinearOpBase<double>;

template <class T>
const T* as(const ThyraOperator& a) {
  return dynamic_cast<const T*>(a.get());
}

struct Table {
  std::vector<Layout> rows;
  std::vector<Layout> columns;
  Blocks blocks;
};

Table tableOf(const Blocked& a) {
  Table table;
  for (int i = 0; i < a.productRange()->numBlocks(); ++i)
    table.rows.push_back(layoutOf(a.productRange()->getBlock(i)));
  for (int j = 0; j < a.productDomain()->numBlocks(); ++j) {
    table.columns.push_back(layoutOf(a.productDomain()->getBlock(j)));
  }
  table.blocks.assign(table.rows.size(), std::vector<MatrixPtr>(table.columns.size()));
  for (int i = 0; i < static_cast<int>(table.rows.size()); ++i) {
    for (int j = 0; j < static_cast<int>(table.columns.size()); ++j) {
      if (a.getBlock(i, j).is_null()) continue;
      const MatrixPtr block = unwrap(a.getBlock(i, j));
      const std::string name = text("block (", i + 1, ",", j + 1, ")");
      if (block->rows().globalSize() != table.rows[i].globalSize() ||
          block->columns().globalSize() != table.columns[j].globalSize()) {
        throw Error(text(name, " is ", block->rows().globalSize(), " x ", block->columns().globalSize(),
                         ", but its block row and column need ", table.rows[i].globalSize(), " x ",
                         table.columns[j].globalSize()));
      }
      if (!(block->rows() == table.rows[i] && block->columns() == table.columns[j])) {
        throw Error(name +
                    " is not distributed over the ranks as the other blocks of its row and column are");
      }
      table.blocks[i][j] = block;
    }
  }
  return table;
}

/// Folds the operands of a sum or product.
template <class Composite, class Join>
MatrixPtr fold(const Composite& a, const Join& join) {
  MatrixPtr result = unwrap(a.getOp(0));
  for (int k = 1; k < a.numOps(); ++k) result = join(result, unwrap(a.getOp(k)));
  return result;
}

}  // namespace

MatrixPtr unwrap(const ThyraOperator& a) {
  if (const auto* tpetra = as<Thyra::TpetraLinearOp<Scalar, LocalOrdinal, GlobalOrdinal, Node>>(a)) {
    const auto* matrix = dynamic_cast<const CrsMatrix*>(tpetra->getConstTpetraOperator().get());
    if (matrix != nullptr) return viewOf(*matrix);
    if (MatrixPtr points = copyOfBlockCrs(*tpetra->getConstTpetraOperator()); !points.is_null())
      return points;
  }
  if (as<Matrix>(a) != nullptr) return Teuchos::rcp_dynamic_cast<const Matrix>(a);
  if (const auto* wrapped = as<Thyra::ScaledAdjointLinearOpBase<double>>(a)) {
    const MatrixPtr inner = scaled(wrapped->overallScalar(), unwrap(wrapped->getOrigOp()));
    return Thyra::real_trans(wrapped->overallTransp()) == Thyra::NOTRANS ? inner : transposed(inner);
  }
  if (as<Thyra::ZeroLinearOpBase<double>>(a) != nullptr)
    return emptyMatrix(layoutOf(a->range()), layoutOf(a->domain()));
  if (as<Thyra::IdentityLinearOpBase<double>>(a) != nullptr) return identityMatrix(layoutOf(a->range()));
  if (const auto* diagonal = as<Thyra::DiagonalLinearOpBase<double>>(a)) {
    const Layout layout = layoutOf(a->range());
    const Vector values = makeVector(layout);
    readColumn(*diagonal->getDiag(), 0, layout, values);
    return diagonalMatrix(layout, copyToHost(values));
  }
  if (const auto* added = as<Thyra::AddedLinearOpBase<double>>(a)) {
    return fold(*added, [](const MatrixPtr& x, const MatrixPtr& y) { return sum(1, x, 1, y); });
  }
  if (const auto* multiplied = as<Thyra::MultipliedLinearOpBase<double>>(a))
    return fold(*multiplied, product);
  if (const auto* blocked = as<Blocked>(a)) {
    const Table table = tableOf(*blocked);
    return joinBlocks(table.rows, table.columns, table.blocks);
  }
  throw Error(
      text("Pommel needs the entries of each block, but this is no Tpetra::CrsMatrix or BlockCrsMatrix: ",
           a->description()));
}

MatrixPtr copyOf(const ThyraOperator& a) { return withoutStoredZeros(*unwrap(a)); }

bool isBlocked(const ThyraOperator& a) { return as<Blocked>(a) != nullptr; }

BlockMatrixPtr unwrapBlocks(const ThyraOperator& a) {
  Table table = tableOf(*as<Blocked>(a));
  if (table.rows.size() != table.columns.size()) {
    throw Error(text("the operator has ", table.rows.size(), " block rows but ", table.columns.size(),
                     " block columns"));
  }
  for (std::size_t i = 0; i < table.rows.size(); ++i) {
    if (table.rows[i] == table.columns[i]) continue;
    throw Error(text("diagonal block ", i + 1,
                     " must be square and have its rows and columns on the same ranks; it is ",
                     table.rows[i].globalSize(), " x ", table.columns[i].globalSize()));
  }
  return make<BlockMatrix>(table.rows, std::move(table.blocks));
}

BlockMatrixPtr copyOfBlocks(const ThyraOperator& a) { return withoutStoredZeros(*unwrapBlocks(a)); }

ThyraOperator blockedOperator(const std::vector<std::vector<RCP<const CrsMatrix>>>& blocks) {
  const int count = static_cast<int>(blocks.size());
  if (count == 0) throw Error("the table of blocks is empty");
  Teuchos::Array<ThyraSpace> spaces(count);
  const auto record = [&](int field, const RCP<const Map>& map, int i, int j) {
    if (spaces[field].is_null()) spaces[field] = spaceOf(map);
    if (spaces[field]->dim() == static_cast<Thyra::Ordinal>(map->getGlobalNumElements())) return;
    throw Error(text("block (", i + 1, ",", j + 1, ") gives field ", field + 1, " the size ",
                     map->getGlobalNumElements(), ", but an earlier block gave it ", spaces[field]->dim()));
  };
  for (int i = 0; i < count; ++i) {
    if (blocks[i].size() != blocks.size())
      throw Error(text("block row ", i + 1, " must have ", count, " blocks"));
    for (int j = 0; j < count; ++j) {
      if (blocks[i][j].is_null()) continue;
      if (onAnyRank(blocks[i][j]->getComm(), !blocks[i][j]->isFillComplete()))
        throw Error(text("block (", i + 1, ",", j + 1, ") is not fill complete"));
      record(i, blocks[i][j]->getRangeMap(), i, j);
      record(j, blocks[i][j]->getDomainMap(), i, j);
    }
  }
  for (int i = 0; i < count; ++i) {
    if (spaces[i].is_null())
      throw Error(text("every block of field ", i + 1, " is null, so its size is unknown"));
  }
  const auto space = Thyra::productVectorSpace<double>(spaces());
  const auto result = Thyra::defaultBlockedLinearOp<double>();
  result->beginBlockFill(space, space);
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < count; ++j) {
      result->setBlock(i, j,
                       blocks[i][j].is_null() ? ThyraOperator(Thyra::zero<double>(spaces[i], spaces[j]))
                                              : asThyra(blocks[i][j]));
    }
  }
  result->endBlockFill();
  return result;
}

}  // namespace Pommel
