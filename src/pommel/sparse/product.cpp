#include "pommel/sparse/product.hpp"

#include <cmath>

#include "pommel/sparse/arithmetic.hpp"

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

/// The operands of a product on one rank. Columns of `left` beyond the rows of `right` name rows of `remote`.
struct Operands {
  const Rows& left;
  Rows right;
  Rows remote;
  int columnCount;
};

/// Calls `add(column, term)` for each term of a row of the product, then `endRow(row)`.
template <class Add, class EndRow>
void forEachTerm(const Operands& operands, const Piece& piece, const Add& add, const EndRow& endRow) {
  const RawRows a(operands.left);
  const RawRows own(operands.right);
  const RawRows fetched(operands.remote);
  const int inner = operands.right.count();
  const auto addRow = [&](const RawRows& b, int k, double factor) {
    for (std::ptrdiff_t e = b.starts[k], end = b.starts[k + 1]; e < end; ++e)
      add(b.columns[e], factor * b.values[e]);
  };
  for (int i = piece.begin, n = piece.end; i < n; ++i) {
    for (std::ptrdiff_t at = a.starts[i], end = a.starts[i + 1]; at < end; ++at) {
      const int k = a.columns[at];
      k < inner ? addRow(own, k, a.values[at]) : addRow(fetched, k - inner, a.values[at]);
    }
    endRow(i);
  }
}

/// Gustavson's product.
[[gnu::flatten]] Rows productRows(const Operands& operands, const Piece& piece) {
  const std::size_t share =
      std::size_t{1} * operands.right.entryCount() * (piece.size() + 1) / (operands.left.count() + 1);
  RowWriter writer(piece.size(), std::size_t{2} * operands.left.entryCount(piece) + share);
  RowAccumulator accumulator(operands.columnCount);
  RowAccumulator::Row row(accumulator);
  forEachTerm(
      operands, piece, [&](int j, double term) { row.add(j, term); }, [&](int) { row.flush(writer); });
  return writer.finish();
}

[[gnu::flatten]] void productValues(const Operands& operands, const Piece& piece, const Pattern& pattern,
                                    const HostArray<double>& values) {
  Values sums(operands.columnCount);
  double* __restrict sum = sums.data();
  double* __restrict out = values.data();
  const int* starts = pattern.starts().data();
  const int* columns = pattern.indices().data();
  forEachTerm(
      operands, piece, [=](int j, double term) { sum[j] += term; },
      [=](int i) {
        for (std::ptrdiff_t k = starts[i], end = starts[i + 1]; k < end; ++k)
          out[k] = std::exchange(sum[columns[k]], 0);
      });
}

/// B's rows with their ghost columns numbered as in `ghosts`, which may lack those of rows that are not read.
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
  const PatternPtr known = a->pattern()->productWith(b->pattern());
  GlobalIds ids = known ? known->halo()->ghosts() : b->halo().ghosts();
  for (const Entry& entry : fetched) ids.push_back(entry.column);
  const GhostList ghosts(b->columns(), std::move(ids));
  Rows result;
  collectively(a->comm(), [&] {
    const Operands operands{a->entries(), renumbered(*b, ghosts),
                            ghostRows(a->halo(), fetched, [&](GlobalOrdinal id) { return ghosts.index(id); }),
                            ghosts.extendedSize()};
    if (known) {
      result.values = allocate<HostArray<double>>(known->entryCount());
      Pieces(a->rows().size()).forEach([&](const Piece& piece) {
        productValues(operands, piece, *known, result.values);
      });
    } else {
      result =
          rowsInPieces(a->rows().size(), [&](const Piece& piece) { return productRows(operands, piece); });
    }
  });
  if (known) return make<Matrix>(known, result.values);
  MatrixPtr matrix = make<Matrix>(a->rows(), b->columns(), std::move(result), ghosts.ids());
  a->pattern()->noteProduct(b->pattern(), matrix->pattern());
  return matrix;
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
  Outbox outgoing;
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
