#include "support/distributed.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <numeric>

#include "pommel/base/compat.hpp"

namespace Pommel::Test {
namespace {

RCP<CrsMatrix> assemble(const Sparse& a, double factor, const Distribution& rows, const Distribution& domain,
                        const Distribution& range) {
  std::vector<std::size_t> lengths;
  for (const int i : rows.own) lengths.push_back(a.rows[i].size());
  auto matrix = Teuchos::rcp(new CrsMatrix(rows.map, Teuchos::ArrayView<const std::size_t>(lengths)));
  for (const int i : rows.own) {
    std::vector<GlobalOrdinal> columns;
    std::vector<double> values;
    for (const auto& [j, value] : a.rows[i]) {
      columns.push_back(domain.ids[j]);
      values.push_back(factor * value);
    }
    if (!columns.empty()) matrix->insertGlobalValues(rows.ids[i], columns, values);
  }
  matrix->fillComplete(domain.map, range.map);
  return matrix;
}

}  // namespace

Comm world() { return Tpetra::getDefaultComm(); }
Comm self() { return Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF)); }
int rank() { return world()->getRank(); }
int rankCount() { return world()->getSize(); }
Comm subCommunicator(int colour) { return world()->split(colour, rank()); }

Sparse::Sparse(const Dense& a) : Sparse(a.rows(), a.columns()) {
  for (int i = 0; i < a.rows(); ++i) {
    for (int j = 0; j < a.columns(); ++j) {
      if (a(i, j) != 0) rows[i][j] = a(i, j);
    }
  }
}

Sparse::Sparse(const CrsMatrix& a)
    : Sparse(static_cast<int>(a.getGlobalNumRows()),
             static_cast<int>(a.getDomainMap()->getGlobalNumElements())) {
  const auto local = a.getLocalMatrixHost();
  const RCP<const Map> columnMap = a.getColMap();
  for (int i = 0; i < size(); ++i) {
    auto& row = rows[a.getRowMap()->getGlobalElement(i)];
    for (auto k = local.graph.row_map(i); k < local.graph.row_map(i + 1); ++k)
      row[static_cast<int>(columnMap->getGlobalElement(local.graph.entries(k)))] = local.values(k);
  }
}

Dense Sparse::dense() const { return times(identity(columns)); }

Dense Sparse::times(const Dense& x) const {
  Dense y(size(), x.columns());
  for (int i = 0; i < size(); ++i) {
    for (const auto& [j, value] : rows[i]) {
      for (int c = 0; c < x.columns(); ++c) y(i, c) += value * x(j, c);
    }
  }
  return y;
}

Sparse Sparse::changed(const std::function<double(int, int, double)>& change) const {
  Sparse result = *this;
  for (int i = 0; i < size(); ++i) {
    for (auto& [j, value] : result.rows[i]) value = change(i, j, value);
  }
  return result;
}

Sparse Sparse::permuted(const std::vector<int>& position) const {
  Sparse result(size(), columns);
  for (int i = 0; i < size(); ++i) {
    for (const auto& [j, value] : rows[i]) result.rows[position[i]][position[j]] = value;
  }
  return result;
}

Distribution::Distribution(int size, const Comm& comm)
    : Distribution(
          size, [&](int i) { return i * comm->getSize() / size; }, {}, comm) {}

Distribution::Distribution(int size, const Owner& owner, const Numbering& id, const Comm& comm) {
  std::vector<GlobalOrdinal> ownIds;
  for (int i = 0; i < size; ++i) {
    ids.push_back(id ? id(i) : i);
    if (owner(i) != comm->getRank()) continue;
    own.push_back(i);
    ownIds.push_back(ids.back());
  }
  map = Teuchos::rcp(new Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(),
                             Teuchos::ArrayView<const GlobalOrdinal>(ownIds),
                             size > 0 ? *std::min_element(ids.begin(), ids.end()) : 0, comm));
}

Distribution::Distribution(const RCP<const Map>& existing)
    : ids(existing->getGlobalNumElements()), own(compat::localSize(*existing)), map(existing) {
  std::iota(ids.begin(), ids.end(), 0);
  for (std::size_t i = 0; i < own.size(); ++i)
    own[i] = static_cast<int>(map->getGlobalElement(static_cast<int>(i)));
}

std::vector<double> Distribution::ownRows(const Dense& x) const {
  std::vector<double> values;
  for (int j = 0; j < x.columns(); ++j) {
    for (const int i : own) values.push_back(x(i, j));
  }
  return values;
}

Dense Distribution::allRows(const std::vector<double>& values, int columns) const {
  Dense mine(size(), columns);
  for (std::size_t k = 0; k < values.size(); ++k)
    mine(own[k % own.size()], static_cast<int>(k / own.size())) = values[k];
  Dense all = mine;
  Teuchos::reduceAll(*map->getComm(), Teuchos::REDUCE_SUM, size() * columns, mine.values().data(),
                     all.values().data());
  return all;
}

RCP<MultiVector> Distribution::scatter(const Dense& x) const {
  auto vectors = Teuchos::rcp(new MultiVector(map, x.columns()));
  for (int j = 0; j < x.columns(); ++j) {
    const std::vector<double> values = ownRows(x.column(j));
    std::copy(values.begin(), values.end(), vectors->getDataNonConst(j).get());
  }
  return vectors;
}

Dense Distribution::gather(const MultiVector& x) const {
  std::vector<double> values;
  for (std::size_t j = 0; j < x.getNumVectors(); ++j) {
    const auto column = x.getData(j);
    values.insert(values.end(), column.begin(), column.end());
  }
  return allRows(values, static_cast<int>(x.getNumVectors()));
}

RCP<CrsMatrix> distribute(const Sparse& a, const Distribution& rows, const Distribution& columns) {
  return assemble(a, 1, rows, columns, rows);
}

RCP<CrsMatrix> distributeOverlapping(const Sparse& a, const Distribution& both) {
  return assemble(a, 1.0 / rankCount(), Distribution(a.size(), [](int) { return rank(); }), both, both);
}

void scaleInPlace(CrsMatrix& a, double factor) {
  a.resumeFill();
  a.scale(factor);
  a.fillComplete(a.getDomainMap(), a.getRangeMap());
}

void resumeFill(CrsMatrix& a) { a.resumeFill(); }

Dense applied(const TpetraOperator& a, const Distribution& both, const Dense& x, double alpha, double beta,
              const Dense& y) {
  const RCP<MultiVector> result = both.scatter(y.rows() > 0 ? y : x);
  a.apply(*both.scatter(x), *result, Teuchos::NO_TRANS, alpha, beta);
  return both.gather(*result);
}

}  // namespace Pommel::Test
