#include "pommel/multigrid/upwind.hpp"

#include <cmath>

#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/row_sample.hpp"

namespace Pommel {

MatrixPtr upwinded(const MatrixPtr& a) {
  // The smoother copes with some convection, and full upwinding would cost the coarse grid its accuracy.
  constexpr double tolerated = 0.8;
  constexpr double share = 0.55;
  if (sampleRows(*a).skewness < tolerated) return a;

  const MatrixPtr transpose = transposed(a);
  // The two sums have the same pattern in the same order.
  const MatrixPtr symmetric = sum(0.5, a, 0.5, transpose);
  const MatrixPtr skew = sum(0.5, a, -0.5, transpose);
  const Rows& rows = symmetric->entries();
  const auto values = allocate<HostArray<double>>(rows.entryCount());
  Values added(rows.count());
  for (int i = 0; i < rows.count(); ++i) {
    for (int k = rows.starts(i); k < rows.starts(i + 1); ++k) {
      const double diffusion = rows.values(k);
      const double convection = skew->entries().values(k);
      const double extra = std::max(share * std::abs(convection) - std::max(-diffusion, 0.0), 0.0);
      values(k) = diffusion + convection - extra;
      added[i] += extra;
    }
  }
  return shifted(a->rows(), make<Matrix>(*symmetric, values), added);
}

}  // namespace Pommel
