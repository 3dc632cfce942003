#pragma once

#include "pommel/sparse/matrix.hpp"

/// Sums, scalings and diagonals of sparse matrices. All are collective and run on the host.
namespace Pommel {

MatrixPtr diagonalMatrix(const Layout& layout, const Values& diagonal);
MatrixPtr identityMatrix(const Layout& layout, double factor = 1);
MatrixPtr emptyMatrix(const Layout& rows, const Layout& columns);

/// Missing diagonal entries are zero.
inline const Values& diagonalOf(const Matrix& a) { return a.diagonal(); }
Values rowSums(const Matrix& a);
Values absoluteRowSums(const Matrix& a);
bool isDiagonal(const Matrix& a);
inline double frobeniusNorm(const Matrix& a) { return a.frobeniusNorm(); }

/// factor·A; null stays null.
MatrixPtr scaled(double factor, const MatrixPtr& a);
/// diag(left)·A·diag(right), where an absent side is the identity.
MatrixPtr scaled(const Values* left, const MatrixPtr& a, const Values* right);
/// alpha·A + beta·B. Either may be null.
MatrixPtr sum(double alpha, const MatrixPtr& a, double beta, const MatrixPtr& b);
/// A + diag(shift), where A may be null.
MatrixPtr shifted(const Layout& layout, const MatrixPtr& a, const Values& shift);
MatrixPtr transposed(const MatrixPtr& a);
/// A square A's pattern, with the value of entry (j, i) at (i, j), or 0 where A has none.
MatrixPtr mirrored(const MatrixPtr& a);

/// |A|·|x|
Values absoluteProduct(const Matrix& a, const Values& x);

MatrixPtr withoutStoredZeros(const Matrix& a);
/// A with each row in ascending order of its extended column indices.
MatrixPtr withSortedRows(const MatrixPtr& a);
/// The whole matrix on rank 0, and no rows elsewhere.
Rows gathered(const Matrix& a);

/// The entries of B in the rows that are ghosts of `halo`, in the order of the ghosts.
std::vector<Entry> fetchGhostRows(const Halo& halo, const Matrix& b);
/// Those entries as a row for each ghost. `index` numbers a global column. Not collective.
Rows ghostRows(const Halo& halo, const std::vector<Entry>& fetched,
               const std::function<int(GlobalOrdinal)>& index);

/// The entries for which `keep(row, column, value)` holds.
template <class Predicate>
MatrixPtr filtered(const Matrix& a, const Predicate& keep) {
  const Rows& rows = a.entries();
  Rows kept = rowsInPieces(rows.count(), [&](const Piece piece) {
    RowWriter writer(piece.size(), rows.entryCount(piece));
    for (int i = piece.begin; i < piece.end; ++i) {
      rows.visit(i, [&](int j, double value) {
        if (keep(i, j, value)) writer.push(j, value);
      });
      writer.endRow();
    }
    return writer.finish();
  });
  return make<Matrix>(a.rows(), a.columns(), std::move(kept), a.halo().ghosts());
}

/// A's pattern with the values `change(row, column, value)`.
template <class Change>
MatrixPtr transformed(const Matrix& a, const Change& change) {
  const Rows& rows = a.entries();
  const auto values = allocate<HostArray<double>>(rows.entryCount());
  forEachOnHost(rows.count(), [&](int i) {
    double* out = values.data() + rows.starts(i);
    rows.visit(i, [&](int j, double value) { *out++ = change(i, j, value); });
  });
  return make<Matrix>(a, values);
}

}  // namespace Pommel
