#include "pommel/interop/tpetra.hpp"

#include <Thyra_DefaultBlockedLinearOp.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include "pommel/base/compat.hpp"

namespace Pommel {
namespace {

using TpetraSpace = Thyra::TpetraVectorSpace<Scalar, LocalOrdinal, GlobalOrdinal, Node>;

void requireFillComplete(const CrsMatrix& a) {
  throwIfAny(a.getComm(),
             a.isFillComplete() ? "" : "a matrix is not fill complete: call fillComplete() first");
}

/// A copy of a matrix whose rows overlap, or lie elsewhere than its range, with its rows on its range map.
MatrixPtr copyOnRangeMap(const CrsMatrix& a) {
  CrsMatrix moved(a.getRangeMap(), 0);
  moved.doExport(a, *a.getCrsGraph()->getExporter(), Tpetra::ADD);
  moved.fillComplete(a.getDomainMap(), a.getRangeMap());
  const MatrixPtr view = viewOf(moved);
  return joinBlocks({view->rows()}, {view->columns()}, {{view}});
}

class TpetraAdapter : public TpetraOperator {
 public:
  TpetraAdapter(const OperatorPtr& a, const RCP<const Map>& map) : a_(a), map_(map) {}
  RCP<const Map> getDomainMap() const override { return map_; }
  RCP<const Map> getRangeMap() const override { return map_; }
  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    if (x.getNumVectors() != y.getNumVectors())
      throw Error("the two multivectors differ in their number of columns");
    for (std::size_t j = 0; j < x.getNumVectors(); ++j) {
      a_->apply(mode == Teuchos::NO_TRANS ? Thyra::NOTRANS : Thyra::TRANS, *columnOf(x, j, inputSpace_),
                columnOf(y, j, outputSpace_).ptr(), alpha, beta);
    }
  }

 private:
  /// Thyra makes a space with several reductions, so `space` is kept for as long as the map stays the same.
  static RCP<ThyraVectors> columnOf(const MultiVector& x, std::size_t j, RCP<const TpetraSpace>& space) {
    if (space.is_null() || space->getTpetraMap().get() != x.getMap().get())
      space = Thyra::tpetraVectorSpace<Scalar>(x.getMap());
    return Thyra::tpetraVector(space, const_cast<MultiVector&>(x).getVectorNonConst(j));
  }

  OperatorPtr a_;
  RCP<const Map> map_;
  mutable RCP<const TpetraSpace> inputSpace_;
  mutable RCP<const TpetraSpace> outputSpace_;
};

}  // namespace

GlobalIds importedIds(const Tpetra::Import<LocalOrdinal, GlobalOrdinal, Node>& importer,
                      const Layout& domain) {
  GlobalIds ids(compat::localSize(*importer.getTargetMap()));
  MultiVector owned(importer.getSourceMap(), 1, false);
  MultiVector needed(importer.getTargetMap(), 1, false);
  {
    const auto view = owned.getLocalViewHost(Tpetra::Access::OverwriteAll);
    for (int i = 0; i < domain.size(); ++i) view(i, 0) = static_cast<double>(domain.first() + i);
  }
  needed.doImport(owned, importer, Tpetra::INSERT);
  const auto view = needed.getLocalViewHost(Tpetra::Access::ReadOnly);
  for (std::size_t j = 0; j < ids.size(); ++j) ids[j] = static_cast<GlobalOrdinal>(view(j, 0));
  return ids;
}

ThyraOperator asThyra(const RCP<const CrsMatrix>& a) {
  if (a.is_null()) throw Error("the matrix is null");
  requireFillComplete(*a);
  return Thyra::constTpetraLinearOp<Scalar, LocalOrdinal, GlobalOrdinal, Node>(
      Thyra::tpetraVectorSpace<Scalar>(a->getRangeMap()), Thyra::tpetraVectorSpace<Scalar>(a->getDomainMap()),
      a);
}

MatrixPtr viewOf(const CrsMatrix& a) {
  const Comm comm = a.getComm();
  requireFillComplete(a);
  if (!a.getCrsGraph()->getExporter().is_null()) return copyOnRangeMap(a);
  const Layout range(comm, static_cast<int>(compat::localSize(*a.getRangeMap())));
  const Layout domain(comm, static_cast<int>(compat::localSize(*a.getDomainMap())));
  const auto local = a.getLocalMatrixHost();
  const std::size_t entryCount = range.size() > 0 ? local.graph.row_map(range.size()) : 0;
  throwIfAny(comm, entryCount <= static_cast<std::size_t>(std::numeric_limits<int>::max())
                       ? ""
                       : "a matrix has over 2^31 - 1 entries on one rank: use more ranks");

  Rows rows{allocate<HostArray<int>>(range.size() + 1),
            HostArray<int>(const_cast<int*>(local.graph.entries.data()), entryCount),
            HostArray<double>(const_cast<double*>(local.values.data()), entryCount)};
  rows.starts(0) = 0;
  for (int i = 1; i <= range.size(); ++i) rows.starts(i) = static_cast<int>(local.graph.row_map(i));

  if (a.getCrsGraph()->getImporter().is_null()) return make<Matrix>(range, domain, std::move(rows));
  const GlobalIds ids = importedIds(*a.getCrsGraph()->getImporter(), domain);
  const GhostList ghosts(domain, ids);
  Buffer<int> index(ids.size());
  bool unchanged = true;
  for (std::size_t j = 0; j < ids.size(); ++j) {
    index[j] = ghosts.index(ids[j]);
    unchanged = unchanged && index[j] == static_cast<int>(j);
  }
  if (!unchanged) {
    const auto columns = allocate<HostArray<int>>(entryCount);
    for (std::size_t k = 0; k < entryCount; ++k) columns(k) = index[rows.columns(k)];
    rows.columns = columns;
  }
  return make<Matrix>(range, domain, std::move(rows), ghosts.ids());
}

RCP<CrsMatrix> toTpetra(const Matrix& a) {
  const Rows& rows = a.entries();
  GlobalIds ids(a.halo().extendedSize());
  for (int j = 0; j < a.halo().extendedSize(); ++j) ids[j] = a.halo().globalId(j);
  const auto columnMap = Teuchos::rcp(new Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(),
                                              Teuchos::ArrayView<const GlobalOrdinal>(ids), 0, a.comm()));
  const Teuchos::ArrayRCP<std::size_t> starts(rows.count() + 1);
  const Teuchos::ArrayRCP<LocalOrdinal> columns(rows.entryCount());
  const Teuchos::ArrayRCP<double> values(rows.entryCount());
  std::copy_n(rows.starts.data(), rows.count() + 1, starts.get());
  std::vector<std::pair<int, double>> row;
  for (int i = 0, k = 0; i < rows.count(); ++i) {
    row.clear();
    rows.visit(i, [&](int j, double value) { row.emplace_back(j, value); });
    std::sort(row.begin(), row.end());
    for (const auto& [j, value] : row) {
      columns[k] = j;
      values[k++] = value;
    }
  }
  auto result = Teuchos::rcp(new CrsMatrix(a.rows().map(), columnMap, starts, columns, values));
  result->expertStaticFillComplete(a.columns().map(), a.rows().map());
  return result;
}

ThyraOperator toThyra(const BlockMatrix& k, bool blocked) {
  const auto copy = [](const MatrixPtr& a) { return asThyra(RCP<const CrsMatrix>(toTpetra(*a))); };
  if (!blocked) return copy(joinBlocks(k));
  const auto result = Thyra::defaultBlockedLinearOp<double>();
  result->beginBlockFill(k.fieldCount(), k.fieldCount());
  for (int i = 0; i < k.fieldCount(); ++i) {
    for (int j = 0; j < k.fieldCount(); ++j) result->setBlock(i, j, copy(k.blockOrEmpty(i, j)));
  }
  result->endBlockFill();
  return result;
}

RCP<MultiVector> toTpetra(const Layout& layout, const std::vector<Vector>& columns) {
  auto result = make<MultiVector>(layout.map(), columns.size());
  const RCP<ThyraVectors> shared = asThyra(RCP<const MultiVector>(result));
  for (int j = 0; j < columnCount(*shared); ++j) writeOwnRows(*shared, j, layout, 1, columns[j], 0);
  return result;
}

RCP<TpetraOperator> asTpetraOperator(const OperatorPtr& a, const RCP<const Map>& map) {
  return make<TpetraAdapter>(a, map);
}

}  // namespace Pommel
