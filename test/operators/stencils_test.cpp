#include "pommel/kernels/stencils.hpp"

#include "support/algebra.hpp"

namespace Pommel::Test {
namespace {

constexpr int gridSide = 150;
constexpr int gridNodes = gridSide * gridSide;

/// Copies of a convective five- or nine-point operator, in which every 37th row is one of a kind.
Sparse gridMatrix(int components, bool corners) {
  Sparse a(components * gridNodes, components * gridNodes);
  for (int row = 0; row < components * gridNodes; ++row) {
    const int node = row % gridNodes;
    for (int dy = -1; dy <= 1; ++dy) {
      for (int dx = -1; dx <= 1; ++dx) {
        const int x = node % gridSide + dx;
        const int y = node / gridSide + dy;
        if (std::min(x, y) < 0 || std::max(x, y) >= gridSide || (dx * dy != 0 && !corners)) continue;
        const double own = node % 37 == 0 ? 9 + 1e-3 * node : 9;
        a.rows[row][row + dy * gridSide + dx] = dx == 0 && dy == 0 ? own : -1 + 0.25 * dx + 0.125 * dy;
      }
    }
  }
  return a;
}

TEST(Stencils, ProductsAreTheSameBeforeAndAfterRepeatedRowsAreFound) {
  for (const int components : {1, 2, 3}) {
    const Sparse a = gridMatrix(components, components > 1);
    const Distribution rows(a.size(), [](int i) { return i % gridNodes * rankCount() / gridNodes; });
    const MatrixPtr matrix = toMatrix(a, rows, rows);
    EXPECT_EQ(matrix->repetition().strides.count, components);
    const Dense x = sines(a.size(), 6);
    EXPECT_LT(relativeError(acted(*matrix, x, rows, rows), a.times(x)), 1e-14);
    const Vector y = copyToDevice(toValues(x.column(1), rows));
    matrix->multiplyAdd(-2, copyToDevice(toValues(x.column(0), rows)), 3, y, y);
    EXPECT_LT(relativeError(toDense(copyToHost(y), rows), 3 * x.column(1) - 2 * a.times(x.column(0))), 1e-14);
  }
}

TEST(Stencils, AGridHasFewDistinctRows) {
  const Sparse a = gridMatrix(1, true);
  const MatrixPtr matrix = toMatrix(a);
  const ProductPlan plan = planProduct(matrix->entries(), {}, true);
  EXPECT_GT(plan.table.count(), 0);
  EXPECT_LT(plan.table.count(), matrix->rows().size() / 10);
}

}  // namespace
}  // namespace Pommel::Test
