#include "pommel/sparse/equilibrate.hpp"

#include <cmath>

#include "pommel/sparse/arithmetic.hpp"

namespace Pommel {
namespace {

/// The largest scaled entry of each row; 1 for an empty one.
Values rowMaxima(const Matrix& a, const Values& rows, const Values& columns) {
  const Values extended = a.halo().extended(columns);
  Values maxima(rows.size());
  for (int i = 0; i < a.rows().size(); ++i) {
    double largest = 0;
    a.entries().visit(
        i, [&](int j, double value) { largest = std::max(largest, std::abs(value) * extended[j]); });
    maxima[i] = largest > 0 ? largest * rows[i] : 1;
  }
  return maxima;
}

}  // namespace

void equilibrate(const MatrixPtr& a, Values& rows, Values& columns) {
  const MatrixPtr flipped = transposed(a);
  for (int sweep = 0; sweep < 20; ++sweep) {
    const Values inRows = rowMaxima(*a, rows, columns);
    const Values inColumns = rowMaxima(*flipped, columns, rows);
    double worst = 1;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      worst = std::max({worst, inRows[i], 1 / inRows[i], inColumns[i], 1 / inColumns[i]});
      rows[i] /= std::sqrt(inRows[i]);
      columns[i] /= std::sqrt(inColumns[i]);
    }
    if (maxAll(a->comm(), worst) < 4) return;
  }
}

}  // namespace Pommel
