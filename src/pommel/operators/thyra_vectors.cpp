#include "pommel/operators/thyra_vectors.hpp"

#include <Thyra_ProductVectorBase.hpp>
#include <Thyra_ProductVectorSpaceBase.hpp>
#include <Thyra_SpmdVectorBase.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>

#include "pommel/base/compat.hpp"
#include "pommel/base/error.hpp"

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

void requireSizes(const ThyraSpace& space, const Layout& layout, bool sameShares) {
  if (space->dim() != layout.globalSize()) {
    throw Error(text("a vector has ", space->dim(), " rows, but the matrix needs ", layout.globalSize()));
  }
  if (!sameShares) throw Error("a vector is not distributed over the ranks as the matrix is");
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

int columnCount(const ThyraVectors& x) {
  // A vector makes its domain on demand, with a reduction.
  return dynamic_cast<const ThyraVector*>(&x) != nullptr ? 1 : static_cast<int>(x.domain()->dim());
}

void requireLayout(const ThyraSpace& space, const Layout& layout) {
  requireSizes(space, layout, onEveryRank(layout.comm(), localSizeOf(space) == layout.size()));
}

void readColumn(const ThyraVectors& x, int j, const Layout& layout, const Vector& values) {
  requireLayout(x.range(), layout);
  readOwnRows(x, j, layout, values);
}

void writeColumn(ThyraVectors& y, int j, const Layout& layout, double alpha, const ConstVector& values,
                 double beta) {
  requireLayout(y.range(), layout);
  writeOwnRows(y, j, layout, alpha, values, beta);
}

void readOwnRows(const ThyraVectors& x, int j, const Layout& layout, const Vector& values) {
  requireSizes(x.range(), layout, localSizeOf(x.range()) == layout.size());
  readLeaves(x.col(j), values, 0);
}

void writeOwnRows(ThyraVectors& y, int j, const Layout& layout, double alpha, const ConstVector& values,
                  double beta) {
  requireSizes(y.range(), layout, localSizeOf(y.range()) == layout.size());
  writeLeaves(y.col(j), alpha, values, beta, 0);
}

}  // namespace Pommel
