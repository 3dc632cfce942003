#pragma once

#include "pommel/interop/unwrap.hpp"
#include "support/checks.hpp"

/// Between the reference matrices and Pommel's own.
namespace Pommel::Test {

inline MatrixPtr toMatrix(const Sparse& a, const Distribution& rows, const Distribution& columns) {
  return copyOf(matrixOp(a, rows, columns));
}

inline MatrixPtr toMatrix(const Sparse& a) {
  return toMatrix(a, Distribution(a.size()), Distribution(a.columns));
}

inline Values toValues(const Dense& x, const Distribution& distribution) {
  const std::vector<double> values = distribution.ownRows(x);
  return {values.begin(), values.end()};
}

inline Dense toDense(const Values& x, const Distribution& distribution) {
  return distribution.allRows({x.begin(), x.end()}, 1);
}

/// a·x, through `act`.
inline Dense acted(const Operator& a, const Dense& x, const Distribution& rows, const Distribution& columns) {
  Dense result(rows.size(), x.columns());
  const Vector y = makeVector(a.rows());
  for (int j = 0; j < x.columns(); ++j) {
    fill(y, NAN);
    a.act(copyToDevice(toValues(x.column(j), columns)), y);
    result.place(0, j, toDense(copyToHost(y), rows));
  }
  return result;
}

/// From the entries, in Pommel's numbering.
inline Dense toDense(const Matrix& a) {
  Dense result(static_cast<int>(a.rows().globalSize()), static_cast<int>(a.columns().globalSize()));
  for (int i = 0; i < a.rows().size(); ++i) {
    a.entries().visit(i, [&](int j, double value) {
      result(static_cast<int>(a.rows().first()) + i, static_cast<int>(a.halo().globalId(j))) += value;
    });
  }
  sumAll(a.comm(), result.values().data(), result.rows() * result.columns());
  return result;
}

}  // namespace Pommel::Test
