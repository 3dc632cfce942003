#include "pommel/sparse/arithmetic.hpp"

#include <cmath>
#include <numeric>

namespace Pommel {
namespace {

template <class Term>
Values sumRows(const Matrix& a, const Term& term) {
  Values sums(a.rows().size());
  for (int i = 0; i < a.rows().size(); ++i) {
    double total = 0;
    a.entries().visit(i, [&](int j, double value) { total += term(i, j, value); });
    sums[i] = total;
  }
  return sums;
}

/// Sorts entries into rows. `forEachEntry(put)` calls `put(row, column, value)`, and is run twice.
template <class Source>
Rows bucketed(int rowCount, const Source& forEachEntry) {
  Rows rows;
  rows.starts = allocate<HostArray<int>>(rowCount + 1);
  Buffer<int> next(rowCount + 1);
  forEachEntry([&](int row, int, double) { ++next[row + 1]; });
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::copy(next.begin(), next.end(), rows.starts.data());
  rows.columns = allocate<HostArray<int>>(next.back());
  rows.values = allocate<HostArray<double>>(next.back());
  int* columns = rows.columns.data();
  double* values = rows.values.data();
  forEachEntry([&](int row, int column, double value) {
    const int k = next[row]++;
    columns[k] = column;
    values[k] = value;
  });
  return rows;
}

}  // namespace

MatrixPtr diagonalMatrix(const Layout& layout, const Values& diagonal) {
  RowWriter writer(layout.size(), layout.size());
  for (int i = 0; i < layout.size(); ++i) {
    writer.push(i, diagonal[i]);
    writer.endRow();
  }
  return make<Matrix>(layout, layout, writer.finish());
}

MatrixPtr identityMatrix(const Layout& layout, double factor) {
  return diagonalMatrix(layout, Values(layout.size(), factor));
}

MatrixPtr emptyMatrix(const Layout& rows, const Layout& columns) {
  return make<Matrix>(rows, columns, bucketed(rows.size(), [](const auto&) {}));
}

Values rowSums(const Matrix& a) {
  return sumRows(a, [](int, int, double value) { return value; });
}

Values absoluteRowSums(const Matrix& a) {
  return sumRows(a, [](int, int, double value) { return std::abs(value); });
}

bool isDiagonal(const Matrix& a) {
  bool diagonal = true;
  for (int i = 0; i < a.rows().size() && diagonal; ++i) {
    a.entries().visit(i, [&](int j, double value) { diagonal = diagonal && (i == j || value == 0); });
  }
  return onEveryRank(a.comm(), diagonal);
}

MatrixPtr scaled(double factor, const MatrixPtr& a) {
  if (a.is_null() || factor == 1) return a;
  const Rows& rows = a->entries();
  const auto values = allocate<HostArray<double>>(rows.entryCount());
  std::transform(rows.values.data(), rows.values.data() + rows.entryCount(), values.data(),
                 [factor](double value) { return factor * value; });
  return make<Matrix>(*a, values);
}

MatrixPtr scaled(const Values* left, const MatrixPtr& a, const Values* right) {
  if (a.is_null()) return a;
  const Rows& rows = a->entries();
  const Values columnFactors = right != nullptr ? a->halo().extended(*right) : Values();
  const auto values = allocate<HostArray<double>>(rows.entryCount());
  double* out = values.data();
  for (int i = 0; i < rows.count(); ++i) {
    const double factor = left != nullptr ? (*left)[i] : 1;
    rows.visit(i, [&](int j, double value) {
      *out++ = right != nullptr ? factor * value * columnFactors[j] : factor * value;
    });
  }
  return make<Matrix>(*a, values);
}

MatrixPtr sum(double alpha, const MatrixPtr& a, double beta, const MatrixPtr& b) {
  if (b.is_null() || beta == 0) return scaled(alpha, a);
  if (a.is_null() || alpha == 0) return scaled(beta, b);
  GlobalIds ids = a->halo().ghosts();
  ids.insert(ids.end(), b->halo().ghosts().begin(), b->halo().ghosts().end());
  const GhostList ghosts(a->columns(), std::move(ids));
  const std::vector<int> fromA = ghosts.indices(a->halo());
  const std::vector<int> fromB = ghosts.indices(b->halo());
  const int owned = a->columns().size();
  RowWriter writer(a->rows().size(), std::size_t{1} * a->entries().entryCount() + b->entries().entryCount());
  RowAccumulator accumulator(ghosts.extendedSize());
  RowAccumulator::Row row(accumulator);
  for (int i = 0; i < a->rows().size(); ++i) {
    a->entries().visit(i, [&](int j, double v) { row.add(j < owned ? j : fromA[j - owned], alpha * v); });
    b->entries().visit(i, [&](int j, double v) { row.add(j < owned ? j : fromB[j - owned], beta * v); });
    row.flush(writer);
  }
  return make<Matrix>(a->rows(), a->columns(), writer.finish(), ghosts.ids());
}

MatrixPtr shifted(const Layout& layout, const MatrixPtr& a, const Values& shift) {
  if (a.is_null()) return diagonalMatrix(layout, shift);
  const auto values = allocate<HostArray<double>>(a->entries().entryCount());
  double* out = values.data();
  int diagonalEntries = 0;
  for (int i = 0; i < layout.size(); ++i) {
    a->entries().visit(i, [&](int j, double value) {
      *out++ = j == i ? value + shift[i] : value;
      diagonalEntries += j == i ? 1 : 0;
    });
  }
  if (onEveryRank(a->comm(), diagonalEntries == layout.size())) return make<Matrix>(*a, values);
  return sum(1, a, 1, diagonalMatrix(layout, shift));
}

MatrixPtr transposed(const MatrixPtr& a) {
  if (a.is_null()) return a;
  const Rows& rows = a->entries();
  const int owned = a->columns().size();
  std::vector<std::vector<Entry>> outgoing(a->comm()->getSize());
  a->forEachGhostEntry([&](int i, int j, double value) {
    const GlobalOrdinal id = a->halo().globalId(j);
    outgoing[a->columns().owner(id)].push_back({id, a->rows().first() + i, value});
  });
  const std::vector<Entry> incoming = deliver(a->comm(), outgoing);
  GlobalIds ids;
  for (const Entry& entry : incoming) ids.push_back(entry.column);
  const GhostList ghosts(a->rows(), std::move(ids));
  Rows result = bucketed(owned, [&](const auto& put) {
    for (int i = 0; i < rows.count(); ++i) {
      rows.visit(i, [&](int j, double value) {
        if (j < owned) put(j, i, value);
      });
    }
    for (const Entry& entry : incoming) {
      put(static_cast<int>(entry.row - a->columns().first()), ghosts.index(entry.column), entry.value);
    }
  });
  return make<Matrix>(a->columns(), a->rows(), std::move(result), ghosts.ids());
}

MatrixPtr mirrored(const MatrixPtr& a) {
  const MatrixPtr flipped = transposed(a);
  const int n = a->rows().size();
  const GlobalIds& ghosts = a->halo().ghosts();
  const GhostList numbering(a->columns(), ghosts);
  Values column(a->halo().extendedSize());
  const auto scatter = [&](int i, bool clear) {
    flipped->entries().visit(i, [&](int j, double value) {
      const GlobalOrdinal id = flipped->halo().globalId(j);
      if (j < n || std::binary_search(ghosts.begin(), ghosts.end(), id))
        column[numbering.index(id)] = clear ? 0 : value;
    });
  };
  const auto values = allocate<HostArray<double>>(a->entries().entryCount());
  double* out = values.data();
  for (int i = 0; i < n; ++i) {
    scatter(i, false);
    a->entries().visit(i, [&](int j, double) { *out++ = column[j]; });
    scatter(i, true);
  }
  return make<Matrix>(*a, values);
}

Values absoluteProduct(const Matrix& a, const Values& x) {
  const Values all = a.halo().extended(x);
  return sumRows(a, [&](int, int j, double value) { return std::abs(value * all[j]); });
}

MatrixPtr withoutStoredZeros(const Matrix& a) {
  return filtered(a, [](int, int, double value) { return value != 0; });
}

MatrixPtr withSortedRows(const MatrixPtr& a) {
  if (a->pattern()->isSorted()) return a;
  const Rows& rows = a->entries();
  RowWriter writer(rows.count(), rows.entryCount());
  std::vector<std::pair<int, double>> row;
  for (int i = 0; i < rows.count(); ++i) {
    row.clear();
    rows.visit(i, [&](int j, double value) { row.emplace_back(j, value); });
    std::sort(row.begin(), row.end());
    for (const auto& [j, value] : row) writer.push(j, value);
    writer.endRow();
  }
  return make<Matrix>(a->rows(), a->columns(), writer.finish(), a->halo().ghosts());
}

std::vector<Entry> fetchGhostRows(const Halo& halo, const Matrix& b) {
  std::vector<std::vector<Entry>> outgoing(b.comm()->getSize());
  halo.forEachShared([&](int rank, int i) {
    b.entries().visit(i, [&](int j, double v) {
      outgoing[rank].push_back({b.rows().first() + i, b.halo().globalId(j), v});
    });
  });
  return deliver(b.comm(), outgoing);
}

Rows ghostRows(const Halo& halo, const std::vector<Entry>& fetched,
               const std::function<int(GlobalOrdinal)>& index) {
  RowWriter writer(halo.ghostCount(), fetched.size());
  auto entry = fetched.begin();
  for (const GlobalOrdinal id : halo.ghosts()) {
    for (; entry != fetched.end() && entry->row == id; ++entry)
      writer.push(index(entry->column), entry->value);
    writer.endRow();
  }
  return writer.finish();
}

Rows gathered(const Matrix& a) {
  std::vector<std::vector<Entry>> outgoing(a.comm()->getSize());
  std::vector<Entry>& mine = outgoing.front();
  mine.reserve(a.entries().entryCount());
  for (int i = 0; i < a.rows().size(); ++i) {
    a.entries().visit(i, [&](int j, double v) {
      mine.push_back({a.rows().first() + i, a.halo().globalId(j), v});
    });
  }
  const std::vector<Entry> all = deliver(a.comm(), outgoing);
  const bool holds = a.comm()->getRank() == 0;
  return bucketed(holds ? static_cast<int>(a.rows().globalSize()) : 0, [&](const auto& put) {
    for (const Entry& entry : all)
      put(static_cast<int>(entry.row), static_cast<int>(entry.column), entry.value);
  });
}

}  // namespace Pommel
