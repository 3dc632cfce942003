#include "pommel/structure/penalties.hpp"

#include <cmath>

namespace Pommel {
namespace {

/// A coupling acts on the other unknowns through its square, which must vanish beside their diagonal entries.
/// Those of regularised constraints are tiny, and still decide the multipliers.
double negligibleCoupling(const BlockMatrix& k, const double* rows, const double* columns) {
  constexpr double leastThatCounts = 1e-12;
  double least = 1;
  for (int f = 1; f < k.fieldCount(); ++f) {
    if (k.block(f, f).is_null()) continue;
    int i = k.offset(f);
    for (const double entry : k.block(f, f)->diagonal()) {
      if (entry != 0) least = std::min(least, std::abs(entry) * rows[i] * columns[i]);
      ++i;
    }
  }
  return 1e-8 * std::sqrt(std::max(minAll(k.comm(), least), leastThatCounts));
}

}  // namespace

Penalties findPenalties(const PositiveForm& form, const Units& units) {
  const BlockMatrix& k = *form.matrix;
  const auto rows = onHost(units.rows);
  const auto columns = onHost(units.columns);
  const double negligible = negligibleCoupling(k, rows.data(), columns.data());
  Penalties found;
  auto first = units.dominantRows.begin();
  for (int f = 0; f < k.fieldCount(); ++f) {
    found.overwhelming.emplace_back(k.field(f).size());
    found.moderate.emplace_back(k.field(f).size());
    if (k.block(f, f).is_null()) continue;
    std::vector<Values> ghostColumns(k.fieldCount());
    for (int g = 0; g < k.fieldCount() && k.comm()->getSize() > 1; ++g) {
      if (!k.block(f, g).is_null())
        ghostColumns[g] = k.block(f, g)->halo().extended(copyToHost(k.part(units.columns, g)));
    }
    const Values& diagonal = k.block(f, f)->diagonal();
    for (; first != units.dominantRows.end() && *first < k.offset(f + 1); ++first) {
      const int i = *first - k.offset(f);
      // The scaled diagonal entry is about 1, unless the pivot comes through a coupling.
      const double own = std::abs(diagonal[i]) * rows(*first) * columns(*first);
      const double most = std::pow(penaltyCoupling * own, 2);
      double squares = 0;
      for (int g = 0; g < k.fieldCount() && squares < most; ++g) {
        if (k.block(f, g).is_null()) continue;
        const double* column =
            ghostColumns[g].empty() ? columns.data() + k.offset(g) : ghostColumns[g].data();
        const Rows& entries = k.block(f, g)->entries();
        for (int at = entries.starts(i); at < entries.starts(i + 1) && squares < most; ++at) {
          const int j = entries.columns(at);
          if (g != f || j != i) squares += std::pow(rows(*first) * entries.values(at) * column[j], 2);
        }
      }
      if (squares < most)
        (squares < std::pow(negligible * own, 2) ? found.overwhelming : found.moderate)[f][i] = 1;
    }
  }
  return found;
}

}  // namespace Pommel
