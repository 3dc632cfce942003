#include "pommel/sparse/arithmetic.hpp"

#include <cmath>

namespace Pommel {
namespace {

template <class Term>
Values sumRows(const Matrix& a, const Term& term) {
  Values sums(a.rows().size());
  forEachOnHost(a.rows().size(), [&](int i) {
    double total = 0;
    a.entries().visit(i, [&](int j, double value) { total += term(i, j, value); });
    sums[i] = total;
  });
  return sums;
}

/// Sorts entries into rows. `forEachEntry(piece, put)` calls `put(row, column, value)`, and is run twice. The
/// result is as if one thread had taken the pieces in order.
template <class Source>
Rows bucketed(int rowCount, const Pieces& pieces, const Source& forEachEntry) {
  std::vector<Buffer<int>> places = pieces.collect([&](const Piece& piece) {
    Buffer<int> counts(rowCount);
    forEachEntry(piece, [&](int row, int, double) { ++counts[row]; });
    return counts;
  });
  Rows rows;
  rows.starts = allocate<HostArray<int>>(rowCount + 1);
  int total = rows.starts(0) = 0;
  for (int row = 0; row < rowCount; rows.starts(++row) = total) {
    for (Buffer<int>& next : places) total += std::exchange(next[row], total);
  }
  rows.columns = allocate<HostArray<int>>(total);
  rows.values = allocate<HostArray<double>>(total);
  pieces.forEach([&](const Piece& piece) {
    forEachEntry(piece, [next = places[piece.index].data(), columns = rows.columns.data(),
                         values = rows.values.data()](int row, int column, double value) {
      const int k = next[row]++;
      columns[k] = column;
      values[k] = value;
    });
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
  return make<Matrix>(rows, columns, bucketed(rows.size(), Pieces(0), [](const Piece&, const auto&) {}));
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
  return transformed(*a, [factor](int, int, double value) { return factor * value; });
}

MatrixPtr scaled(const Values* left, const MatrixPtr& a, const Values* right) {
  if (a.is_null()) return a;
  const Values columnFactors = right != nullptr ? a->halo().extended(*right) : Values();
  return transformed(*a, [&](int i, int j, double value) {
    return (left != nullptr ? (*left)[i] : 1) * value * (right != nullptr ? columnFactors[j] : 1);
  });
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
  Rows rows = rowsInPieces(a->rows().size(), [&](const Piece piece) {
    RowWriter writer(piece.size(),
                     std::size_t{1} * a->entries().entryCount(piece) + b->entries().entryCount(piece));
    RowAccumulator accumulator(ghosts.extendedSize());
    RowAccumulator::Row row(accumulator);
    for (int i = piece.begin; i < piece.end; ++i) {
      a->entries().visit(i, [&](int j, double v) { row.add(j < owned ? j : fromA[j - owned], alpha * v); });
      b->entries().visit(i, [&](int j, double v) { row.add(j < owned ? j : fromB[j - owned], beta * v); });
      row.flush(writer);
    }
    return writer.finish();
  });
  return make<Matrix>(a->rows(), a->columns(), std::move(rows), ghosts.ids());
}

MatrixPtr shifted(const Layout& layout, const MatrixPtr& a, const Values& shift) {
  if (a.is_null()) return diagonalMatrix(layout, shift);
  const Buffer<int>& places = a->pattern()->diagonalPlaces();
  if (onAnyRank(a->comm(), std::count(places.begin(), places.end(), -1) > 0))
    return sum(1, a, 1, diagonalMatrix(layout, shift));
  const auto values = allocate<HostArray<double>>(a->entries().entryCount());
  Pieces(layout.size()).forEach([&](const Piece& piece) {
    const int first = a->entries().starts(piece.begin);
    std::copy_n(a->entries().values.data() + first, a->entries().entryCount(piece), values.data() + first);
    for (int i = piece.begin; i < piece.end; ++i) values(places[i]) += shift[i];
  });
  return make<Matrix>(*a, values);
}

MatrixPtr transposed(const MatrixPtr& a) {
  if (a.is_null()) return a;
  const Rows& rows = a->entries();
  const int owned = a->columns().size();
  Outbox outgoing;
  a->forEachGhostEntry([&](int i, int j, double value) {
    const GlobalOrdinal id = a->halo().globalId(j);
    outgoing[a->columns().owner(id)].push_back({id, a->rows().first() + i, value});
  });
  const std::vector<Entry> incoming = deliver(a->comm(), outgoing);
  GlobalIds ids;
  for (const Entry& entry : incoming) ids.push_back(entry.column);
  const GhostList ghosts(a->rows(), std::move(ids));
  // Each thread counts for every column, which is not to take more memory than the matrix.
  const Pieces pieces(rows.count(), rows.entryCount() / (owned + 1));
  Rows result = bucketed(owned, pieces, [&](const Piece piece, const auto& put) {
    for (int i = piece.begin; i < piece.end; ++i) {
      rows.visit(i, [&](int j, double value) {
        if (j < owned) put(j, i, value);
      });
    }
    if (piece.index + 1 < pieces.count()) return;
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
  const auto scatter = [&](int i, Values& column, bool clear) {
    flipped->entries().visit(i, [&](int j, double value) {
      if (j < n) return void(column[j] = clear ? 0 : value);
      const GlobalOrdinal id = flipped->halo().globalId(j);
      if (std::binary_search(ghosts.begin(), ghosts.end(), id))
        column[numbering.index(id)] = clear ? 0 : value;
    });
  };
  const auto values = allocate<HostArray<double>>(a->entries().entryCount());
  Pieces(n).forEach([&](const Piece& piece) {
    Values column(a->halo().extendedSize());
    double* out = values.data() + a->entries().starts(piece.begin);
    for (int i = piece.begin; i < piece.end; ++i) {
      scatter(i, column, false);
      a->entries().visit(i, [&](int j, double) { *out++ = column[j]; });
      scatter(i, column, true);
    }
  });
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
  Outbox outgoing;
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
  Outbox outgoing;
  std::vector<Entry>& mine = outgoing[0];
  mine.reserve(a.entries().entryCount());
  for (int i = 0; i < a.rows().size(); ++i) {
    a.entries().visit(i, [&](int j, double v) {
      mine.push_back({a.rows().first() + i, a.halo().globalId(j), v});
    });
  }
  const std::vector<Entry> all = deliver(a.comm(), outgoing);
  const bool holds = a.comm()->getRank() == 0;
  return bucketed(holds ? static_cast<int>(a.rows().globalSize()) : 0, Pieces(0),
                  [&](const Piece&, const auto& put) {
                    for (const Entry& entry : all)
                      put(static_cast<int>(entry.row), static_cast<int>(entry.column), entry.value);
                  });
}

}  // namespace Pommel
