#include "pommel/algebra/trilinos.hpp"

#include <Thyra_DefaultBlockedLinearOp.hpp>
#include <Thyra_ProductVectorBase.hpp>
#include <Thyra_ProductVectorSpaceBase.hpp>
#include <Thyra_SpmdVectorBase.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include "pommel/algebra/compat.hpp"

namespace Pommel {
namespace {

using Teuchos::rcp_dynamic_cast;
using TpetraSpace = Thyra::TpetraVectorSpace<Scalar, LocalOrdinal, GlobalOrdinal, Node>;
using ThyraTpetraVector = Thyra::TpetraVector<Scalar, LocalOrdinal, GlobalOrdinal, Node>;
using ThyraVector = Thyra::VectorBase<double>;

/// Calls `visit` for each space that is not itself a product.
template <class Visitor>
void forEachLeaf(const ThyraSpace& space, const Visitor& visit) {
  if (const auto product = rcp_dynamic_cast<const Thyra::ProductVectorSpaceBase<double>>(space);
      !product.is_null()) {
    for (int i = 0; i < product->numBlocks(); ++i) forEachLeaf(product->getBlock(i), visit);
    return;
  }
  const auto leaf = rcp_dynamic_cast<const Thyra::SpmdVectorSpaceBase<double>>(space);
  if (leaf.is_null()) throw Error(text("Pommel needs Tpetra vector spaces, not ", space->description()));
  visit(leaf);
}

int localSizeOf(const ThyraSpace& space) {
  int size = 0;
  forEachLeaf(space, [&](const auto& leaf) { size += static_cast<int>(leaf->localSubDim()); });
  return size;
}

void checkLayout(const ThyraSpace& space, const Layout& layout) {
  if (space->dim() != layout.globalSize()) {
    throw Error(text("a vector has ", space->dim(), " rows, but the matrix needs ", layout.globalSize()));
  }
  if (onAnyRank(layout.comm(), localSizeOf(space) != layout.size())) {
    throw Error("a vector is not distributed over the ranks as the matrix is");
  }
}

int readLeaves(const RCP<const ThyraVector>& x, const Vector& values, int at) {
  if (const auto product = rcp_dynamic_cast<const Thyra::ProductVectorBase<double>>(x); !product.is_null()) {
    for (int i = 0; i < product->productSpace()->numBlocks(); ++i) {
      at = readLeaves(product->getVectorBlock(i), values, at);
    }
    return at;
  }
  const int size = localSizeOf(x->space());
  if (size == 0) return at;
  const Vector target = slice(values, at, at + size);
  if (const auto tpetra = rcp_dynamic_cast<const ThyraTpetraVector>(x); !tpetra.is_null()) {
    const auto view = tpetra->getConstTpetraVector()->getLocalViewDevice(Tpetra::Access::ReadOnly);
    assign(target, 1, ConstVector(view.data(), size));
  } else {
    Teuchos::ArrayRCP<const double> data;
    rcp_dynamic_cast<const Thyra::SpmdVectorBase<double>>(x, true)->getLocalData(Teuchos::outArg(data));
    Kokkos::deep_copy(target, HostArray<const double>(data.get(), size));
  }
  return at + size;
}

int writeLeaves(const RCP<ThyraVector>& y, double alpha, const ConstVector& values, double beta, int at) {
  if (const auto product = rcp_dynamic_cast<Thyra::ProductVectorBase<double>>(y); !product.is_null()) {
    for (int i = 0; i < product->productSpace()->numBlocks(); ++i) {
      at = writeLeaves(product->getNonconstVectorBlock(i), alpha, values, beta, at);
    }
    return at;
  }
  const int size = localSizeOf(y->space());
  if (size == 0) return at;
  const ConstVector source = slice(values, at, at + size);
  if (const auto tpetra = rcp_dynamic_cast<ThyraTpetraVector>(y); !tpetra.is_null()) {
    const auto view = tpetra->getTpetraVector()->getLocalViewDevice(Tpetra::Access::ReadWrite);
    const Vector target(view.data(), size);
    combine(target, alpha, source, beta, target);
  } else {
    Teuchos::ArrayRCP<double> data;
    rcp_dynamic_cast<Thyra::SpmdVectorBase<double>>(y, true)->getNonconstLocalData(Teuchos::outArg(data));
    const Values update = copyToHost(source);
    for (int i = 0; i < size; ++i) data[i] = alpha * update[i] + (beta != 0 ? beta * data[i] : 0);
  }
  return at + size;
}

void requireFillComplete(const CrsMatrix& a) {
  throwIfAny(a.getComm(),
             a.isFillComplete() ? "" : "a matrix is not fill complete: call fillComplete() first");
}

/// For each column of the column map, its id in the layout of the domain map.
GlobalIds columnIds(const CrsMatrix& a, const Layout& domain) {
  const auto importer = a.getCrsGraph()->getImporter();
  GlobalIds ids(compat::localSize(*a.getColMap()));
  MultiVector owned(a.getDomainMap(), 1, false);
  MultiVector needed(a.getColMap(), 1, false);
  {
    const auto view = owned.getLocalViewHost(Tpetra::Access::OverwriteAll);
    for (int i = 0; i < domain.size(); ++i) view(i, 0) = static_cast<double>(domain.first() + i);
  }
  needed.doImport(owned, *importer, Tpetra::INSERT);
  const auto view = needed.getLocalViewHost(Tpetra::Access::ReadOnly);
  for (std::size_t j = 0; j < ids.size(); ++j) ids[j] = static_cast<GlobalOrdinal>(view(j, 0));
  return ids;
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
    a_->apply(mode == Teuchos::NO_TRANS ? Thyra::NOTRANS : Thyra::TRANS, *asThyra(Teuchos::rcpFromRef(x)),
              asThyra(RCP<const MultiVector>(Teuchos::rcpFromRef(y))).ptr(), alpha, beta);
  }

 private:
  OperatorPtr a_;
  RCP<const Map> map_;
};

}  // namespace

ThyraSpace spaceOf(const RCP<const Map>& map) { return Thyra::tpetraVectorSpace<Scalar>(map); }

RCP<const Map> mapOf(const ThyraSpace& space) {
  const auto tpetra = rcp_dynamic_cast<const TpetraSpace>(space);
  return tpetra.is_null() ? Teuchos::null : tpetra->getTpetraMap();
}

Layout layoutOf(const ThyraSpace& space) {
  Comm comm;
  forEachLeaf(space, [&](const auto& leaf) {
    if (const RCP<const Map> map = mapOf(leaf); !map.is_null()) comm = map->getComm();
  });
  if (comm.is_null()) throw Error(text("Pommel needs Tpetra vector spaces, not ", space->description()));
  return {comm, localSizeOf(space)};
}

bool numberedDifferently(const ThyraSpace& first, const ThyraSpace& second) {
  const RCP<const Map> one = mapOf(first);
  const RCP<const Map> other = mapOf(second);
  if (one.is_null() || other.is_null()) return false;
  const bool sameSizes = compat::localSize(*one) == compat::localSize(*other);
  return onEveryRank(one->getComm(), sameSizes) && onAnyRank(one->getComm(), !one->locallySameAs(*other));
}

GlobalIds globalIdsOf(const ThyraSpace& space) {
  const RCP<const Map> map = mapOf(space);
  if (map.is_null()) throw Error("fields can be given by size or stride for a flat Tpetra matrix only");
  GlobalIds ids(compat::localSize(*map));
  for (std::size_t i = 0; i < ids.size(); ++i) ids[i] = map->getGlobalElement(static_cast<LocalOrdinal>(i));
  return ids;
}

ThyraOperator asThyra(const RCP<const CrsMatrix>& a) {
  if (a.is_null()) throw Error("the matrix is null");
  requireFillComplete(*a);
  return Thyra::constTpetraLinearOp<Scalar, LocalOrdinal, GlobalOrdinal, Node>(
      Thyra::tpetraVectorSpace<Scalar>(a->getRangeMap()), Thyra::tpetraVectorSpace<Scalar>(a->getDomainMap()),
      a);
}

RCP<ThyraVectors> asThyra(const RCP<const MultiVector>& x) {
  return Thyra::createMultiVector(Teuchos::rcp_const_cast<MultiVector>(x), spaceOf(x->getMap()));
}

RCP<ThyraVectors> makeThyraVectors(const ThyraSpace& space, int count) {
  const RCP<const Map> map = mapOf(space);
  if (map.is_null() || !deviceIsHost) return Thyra::createMembers(space, count);
  // Tpetra's own allocation would touch fresh small pages, which costs as much as several products.
  using DualView = MultiVector::dual_view_type;
  const std::size_t size = compat::localSize(*map);
  const auto memory = allocate<HostArray<double>>(size * count);
  auto vectors = make<MultiVector>(map, DualView(DualView::t_dev(memory.data(), size, count),
                                                 DualView::t_host(memory.data(), size, count)));
  Teuchos::set_extra_data(memory.owner(), "memory", Teuchos::inOutArg(vectors), Teuchos::POST_DESTROY);
  return Thyra::createMultiVector(vectors, space);
}

int columnCount(const ThyraVectors& x) { return static_cast<int>(x.domain()->dim()); }

void readColumn(const ThyraVectors& x, int j, const Layout& layout, const Vector& values) {
  checkLayout(x.range(), layout);
  readLeaves(x.col(j), values, 0);
}

void writeColumn(ThyraVectors& y, int j, const Layout& layout, double alpha, const ConstVector& values,
                 double beta) {
  checkLayout(y.range(), layout);
  writeLeaves(y.col(j), alpha, values, beta, 0);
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
  const GlobalIds ids = columnIds(a, domain);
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

RCP<TpetraOperator> asTpetraOperator(const OperatorPtr& a, const RCP<const Map>& map) {
  return make<TpetraAdapter>(a, map);
}

}  // namespace Pommel
