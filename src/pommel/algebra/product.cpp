#include "pommel/algebra/product.hpp"

#include <cmath>

#include "pommel/algebra/sparse.hpp"

namespace Pommel {
namespace {

/// The entries of B in the rows that are ghosts of `halo`. They arrive in the order of the ghosts.
std::vector<Entry> fetchRows(const Halo& halo, const Matrix& b) {
  std::vector<std::vector<Entry>> outgoing(b.comm()->getSize());
  halo.forEachShared([&](int rank, int i) {
    b.entries().visit(i, [&](int j, double v) {
      outgoing[rank].push_back({b.rows().first() + i, b.halo().globalId(j), v});
    });
  });
  return deliver(b.comm(), outgoing);
}

Rows asRows(const Halo& halo, const std::vector<Entry>& fetched, const GhostList& columns) {
  RowWriter writer(halo.ghostCount(), fetched.size());
  auto entry = fetched.begin();
  for (const GlobalOrdinal id : halo.ghosts()) {
    for (; entry != fetched.end() && entry->row == id; ++entry) {
      writer.push(columns.index(entry->column), entry->value);
    }
    writer.endRow();
  }
  return writer.finish();
}

}  // namespace

MatrixPtr product(const MatrixPtr& a, const MatrixPtr& b) {
  if (a.is_null() || b.is_null()) return {};
  const std::vector<Entry> fetched = fetchRows(a->halo(), *b);
  GlobalIds ids = b->halo().ghosts();
  for (const Entry& entry : fetched) ids.push_back(entry.column);
  const GhostList ghosts(b->columns(), std::move(ids));
  const std::vector<int> fromB = ghosts.indices(b->halo());
  const Rows remote = asRows(a->halo(), fetched, ghosts);
  const Rows& left = a->entries();
  const Rows& right = b->entries();
  const int inner = right.count();
  const int owned = b->columns().size();

  RowWriter writer(left.count(), std::size_t{2} * left.entryCount() + right.entryCount());
  collectively(a->comm(), [&] {
    RowAccumulator accumulator(ghosts.extendedSize());
    RowAccumulator::Row row(accumulator);
    for (int i = 0; i < left.count(); ++i) {
      left.visit(i, [&](int k, double factor) {
        if (k < inner) {
          right.visit(k, [&](int j, double v) { row.add(j < owned ? j : fromB[j - owned], factor * v); });
        } else {
          remote.visit(k - inner, [&](int j, double v) { row.add(j, factor * v); });
        }
      });
      row.flush(writer);
    }
  });
  return make<Matrix>(a->rows(), b->columns(), writer.finish(), ghosts.ids());
}

Values diagonalOfProduct(const MatrixPtr& a, const Values& weights, const MatrixPtr& b) {
  const MatrixPtr sorted = withSortedRows(a);
  const Rows& left = sorted->entries();
  const int* starts = left.starts.data();
  const int* columns = left.columns.data();
  const int n = left.count();
  Values diagonal(n);
  // The inner index only grows, so each row of A is walked once.
  Buffer<int> cursor(starts, starts + n);
  const auto add = [&](int i, int k, double value) {
    int at = cursor[i];
    while (at < starts[i + 1] && columns[at] < k) ++at;
    if (at < starts[i + 1] && columns[at] == k) diagonal[i] += left.values(at++) * value;
    cursor[i] = at;
  };
  for (int k = 0; k < b->rows().size(); ++k) {
    b->entries().visit(k, [&](int i, double value) {
      if (i < n) add(i, k, weights[k] * value);
    });
  }
  std::vector<std::vector<Entry>> outgoing(b->comm()->getSize());
  sorted->halo().forEachShared([&](int rank, int k) {
    b->entries().visit(k, [&](int i, double value) {
      if (i < n || b->columns().owner(b->halo().globalId(i)) != rank) return;
      outgoing[rank].push_back({b->rows().first() + k, b->halo().globalId(i), weights[k] * value});
    });
  });
  const GhostList inner(a->columns(), sorted->halo().ghosts());
  for (const Entry& entry : deliver(b->comm(), outgoing)) {
    add(static_cast<int>(entry.column - a->rows().first()), inner.index(entry.row), entry.value);
  }
  return diagonal;
}

int denseRowLength(const Layout& columns) {
  return static_cast<int>(std::max(500.0, 3 * std::sqrt(static_cast<double>(columns.globalSize()))));
}

SparseProduct sparseProduct(const MatrixPtr& a, const Values& weights, const MatrixPtr& b) {
  if (a.is_null() || b.is_null()) return {{}, true};
  const int limit = denseRowLength(b->columns());
  Values denseWeights(weights.size());
  bool dense = false;
  for (int k = 0; k < b->rows().size(); ++k) {
    if (b->entries().length(k) <= limit) continue;
    denseWeights[k] = weights[k];
    dense = true;
  }
  if (!onAnyRank(b->comm(), dense)) return {product(a, scaled(&weights, b, nullptr)), true};
  const MatrixPtr thin = filtered(*b, [&](int k, int, double) { return b->entries().length(k) <= limit; });
  MatrixPtr result = product(a, scaled(&weights, thin, nullptr));
  if (a->rows() == b->columns()) {
    result = sum(1, result, 1, diagonalMatrix(a->rows(), diagonalOfProduct(a, denseWeights, b)));
  }
  return {result, false};
}

}  // namespace Pommel
