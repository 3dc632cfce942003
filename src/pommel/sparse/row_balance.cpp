#include "pommel/sparse/row_balance.hpp"

#include <cmath>

namespace Pommel {

double rowSum(const Matrix& a, int i) {
  double total = 0;
  a.entries().visit(i, [&](int, double value) { total += value; });
  return total;
}

bool mapsConstantToZero(const Matrix& a) {
  const double noise = a.sample().noise();
  bool zero = true;
  for (int i = 0; i < a.rows().size() && zero; ++i)
    zero = a.entries().length(i) < 2 || std::abs(rowSum(a, i)) <= noise * a.diagonal()[i];
  return onEveryRank(a.comm(), zero);
}

}  // namespace Pommel
