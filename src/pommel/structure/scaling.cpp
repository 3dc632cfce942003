#include "pommel/structure/scaling.hpp"

#include <cmath>

#include "pommel/sparse/equilibrate.hpp"

namespace Pommel {

std::vector<Values> equilibratedIdentity(const System& system) {
  // Ruiz's iteration has many fixed points, among them one in which the leading block vanishes beside the
  // couplings. Starting from the pivots avoids it. A row with a lone diagonal entry in its block, as an
  // interior point method gives, may be tiny with no harm, so it starts from the field's typical size.
  const BlockMatrix& k = *system.matrix();
  Values rows = copyToHost(system.units().rows);
  Values columns = copyToHost(system.units().columns);
  for (int f = 0; f < k.fieldCount() && !system.units().rebalanced; ++f) {
    const double typical = typicalSize(k.comm(), system.form().pivots[f]);
    for (int i = 0; i < k.field(f).size(); ++i) {
      if (f == 0 && !k.block(0, 0).is_null() && k.block(0, 0)->entries().length(i) > 1) continue;
      const int at = k.offset(f) + i;
      const double change = 1 / std::sqrt(typical * rows[at] * columns[at]);
      rows[at] *= change;
      columns[at] *= change;
    }
  }
  equilibrate(joinBlocks(k), rows, columns);
  std::vector<Values> identity(k.fieldCount());
  for (int f = 0; f < k.fieldCount(); ++f) {
    for (int i = k.offset(f); i < k.offset(f + 1); ++i) identity[f].push_back(1 / (rows[i] * columns[i]));
  }
  return identity;
}

}  // namespace Pommel
