#include "pommel/multigrid/upwind.hpp"

#include <cmath>

#include "pommel/sparse/arithmetic.hpp"

namespace Pommel {

MatrixPtr upwinded(const MatrixPtr& a, double share) {
  if (a->sample().skewness < toleratedPeclet) return a;
  const MatrixPtr mirror = mirrored(a);
  const Rows& rows = a->entries();
  // Each entry is read just before it is written.
  const HostArray<double>& values = mirror->entries().values;
  const Buffer<int>& diagonal = a->pattern()->diagonalPlaces();
  forEachOnHost(rows.count(), [&](int i) {
    double added = 0;
    for (int k = rows.starts(i); k < rows.starts(i + 1); ++k) {
      const double diffusion = (rows.values(k) + values(k)) / 2;
      const double convection = (rows.values(k) - values(k)) / 2;
      const double extra =
          diagonal[i] < 0 ? 0 : std::max(share * std::abs(convection) - std::max(-diffusion, 0.0), 0.0);
      values(k) = rows.values(k) - extra;
      added += extra;
    }
    if (diagonal[i] >= 0) values(diagonal[i]) += added;
  });
  return make<Matrix>(*a, values);
}

}  // namespace Pommel
