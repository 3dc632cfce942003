#include "pommel/algebra/product.hpp"

#include <cmath>

#include "pommel/algebra/sparse.hpp"

namespace Pommel {
namespace {

/// Rows as plain pointers, which the compiler can keep in registers.
struct RawRows {
  explicit RawRows(const Rows& rows)
      : starts(rows.starts.data()), columns(rows.columns.data()), values(rows.values.data()) {}
  const int* starts;
  const int* columns;
  const double* values;
};

/// Gustavson's product. Columns of `left` from `inner` on name rows of `remote`.
Rows multiplyRows(const Rows& left, const Rows& right, const Rows& remote, int columnCount) {
  const RawRows a(left);
  const RawRows own(right);
  const RawRows fetched(remote);
  const int inner = right.count();
  RowWriter writer(left.count(), std::size_t{2} * left.entryCount() + right.entryCount());
  Buffer<int> lastRow(columnCount, -1);
  Buffer<int> list(columnCount + 1);
  Values sums(columnCount);
  int* __restrict stamp = lastRow.data();
  int* __restrict found = list.data();
  double* __restrict sum = sums.data();

  for (int i = 0, n = left.count(); i < n; ++i) {
    int size = 0;
    for (int at = a.starts[i], rowEnd = a.starts[i + 1]; at < rowEnd; ++at) {
      const bool local = a.columns[at] < inner;
      const RawRows b = local ? own : fetched;
      const int k = a.columns[at] - (local ? 0 : inner);
      const double factor = a.values[at];
      for (std::ptrdiff_t e = b.starts[k], end = b.starts[k + 1]; e < end; ++e) {
        const int j = b.columns[e];
        sum[j] += factor * b.values[e];
        if (stamp[j] == i) continue;
        found[size++] = j;
        stamp[j] = i;
      }
    }
    writer.reserve(size);
    for (int e = 0; e < size; ++e) writer.push(found[e], std::exchange(sum[found[e]], 0));
    writer.endRow();
  }
  return writer.finish();
}

/// B's rows with their ghost columns numbered as in `ghosts`.
Rows renumbered(const Matrix& b, const GhostList& ghosts) {
  Rows rows = b.entries();
  if (b.halo().ghostCount() == 0 || b.halo().ghosts() == ghosts.ids()) return rows;
  const std::vector<int> index = ghosts.indices(b.halo());
  const int owned = b.columns().size();
  rows.columns = allocate<HostArray<int>>(rows.entryCount());
  std::transform(b.entries().columns.data(), b.entries().columns.data() + rows.entryCount(),
                 rows.columns.data(), [&](int j) { return j < owned ? j : index[j - owned]; });
  return rows;
}

}  // namespace

MatrixPtr product(const MatrixPtr& a, const MatrixPtr& b) {
  if (a.is_null() || b.is_null()) return {};
  const std::vector<Entry> fetched = fetchGhostRows(a->halo(), *b);
  GlobalIds ids = b->halo().ghosts();
  for (const Entry& entry : fetched) ids.push_back(entry.column);
  const GhostList ghosts(b->columns(), std::move(ids));
  Rows result;
  collectively(a->comm(), [&] {
    result = multiplyRows(a->entries(), renumbered(*b, ghosts),
                          ghostRows(a->halo(), fetched, [&](GlobalOrdinal id) { return ghosts.index(id); }),
                          ghosts.extendedSize());
  });
  return make<Matrix>(a->rows(), b->columns(), std::move(result), ghosts.ids());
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
