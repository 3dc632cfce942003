#include "pommel/simplify/elimination.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/product.hpp"

namespace Pommel {
namespace {

/// For E = [A D; D' 0] with diagonal D and D', and G = [0 D'⁻¹; D⁻¹ 0], the inverse is 2·G − G·E·G.
MatrixPtr inverseOfPairs(const MatrixPtr& e) {
  const Rows& rows = e->entries();
  Buffer<int> partner(rows.count(), -1);
  for (int i = 0; i < rows.count(); ++i) {
    if (rows.length(i) != 1 || e->diagonal()[i] != 0 || partner[i] >= 0) continue;
    partner[i] = rows.columns(rows.starts(i));
    partner[partner[i]] = i;
  }
  RowWriter writer(rows.count(), rows.count());
  for (int i = 0; i < rows.count(); writer.endRow(), ++i) {
    rows.visit(partner[i], [&](int j, double value) {
      if (j == i) writer.push(partner[i], 1 / value);
    });
  }
  const MatrixPtr g = make<Matrix>(e->rows(), e->rows(), writer.finish());
  return withoutStoredZeros(*sum(2, g, -1, product(g, product(e, g))));
}

}  // namespace

std::optional<Recasting> withoutFixingMultipliers(const System& system, const Recasting* earlier) {
  const BlockMatrix& k = *system.matrix();
  if (k.rows().globalSize() <= leastEliminatedSystem || k.block(0, 0).is_null()) return {};
  Buffer<char> chosen(k.rows().size());
  bool any = false;
  for (int f = 1; f < k.fieldCount(); ++f) {
    if (k.block(f, 0).is_null() || k.block(0, f).is_null()) continue;
    const Rows& lower = k.block(f, 0)->entries();
    bool hasShortRow = false;
    for (int p = 0; p < lower.count(); ++p) hasShortRow |= lower.length(p) == 1;
    if (!onAnyRank(k.comm(), hasShortRow)) continue;
    // The multiplier must act on that unknown alone, too.
    Values acts(lower.count());
    for (int g = 0; g < k.fieldCount(); ++g) {
      if (k.block(g, f).is_null()) continue;
      const MatrixPtr columns = transposed(k.block(g, f));
      for (int p = 0; p < lower.count(); ++p) acts[p] += columns->entries().length(p);
    }
    for (int p = 0; p < lower.count(); ++p) {
      if (lower.length(p) != 1 || acts[p] != 1) continue;
      int length = 0;
      visitWholeRow(k, k.offset(f) + p, [&](int, double) { ++length; });
      const int i = lower.columns(lower.starts(p));
      if (length != 1 || i >= k.field(0).size() || chosen[i] != 0 || k.block(0, 0)->diagonal()[i] == 0)
        continue;
      k.block(0, f)->entries().visit(i, [&](int j, double) {
        if (j == p) chosen[i] = chosen[k.offset(f) + p] = 1;
      });
      any |= chosen[i] != 0;
    }
  }
  if (!onAnyRank(k.comm(), any)) return {};
  return eliminated(system, chosen, inverseOfPairs,
                    "unknowns in pairs, each with the multiplier that fixes it,", earlier);
}

}  // namespace Pommel
