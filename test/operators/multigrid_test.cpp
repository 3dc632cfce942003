#include "pommel/multigrid/multigrid.hpp"

#include "support/algebra.hpp"

namespace Pommel::Test {
namespace {

constexpr int side = 36;
constexpr int nodes = side * side;

struct Grid {
  int components = 1;
  bool interleaved = false;
  bool neumann = false;
  /// The weight of grad div, which couples two components as the stress form of viscosity does.
  double stress = 0;
  /// The cell Péclet number of an upwinded wind along x.
  double wind = 0;

  int index(int x, int y, int c) const {
    return interleaved ? (y * side + x) * components + c : c * nodes + y * side + x;
  }
  int nodeOf(int i) const { return interleaved ? i / components : i % nodes; }

  void addRow(Sparse& a, int x, int y, int c) const {
    auto& row = a.rows[index(x, y, c)];
    const auto inside = [&](int dx, int dy) {
      return std::min(x + dx, y + dy) >= 0 && std::max(x + dx, y + dy) < side;
    };
    for (const auto& [dx, dy] : {std::pair(1, 0), {-1, 0}, {0, 1}, {0, -1}}) {
      const double weight = 1 + ((dx != 0) == (c == 0) ? stress : 0) + (dx < 0 ? wind : 0);
      if (inside(dx, dy) || !neumann) row[index(x, y, c)] += weight;
      if (inside(dx, dy)) row[index(x + dx, y + dy, c)] = -weight;
    }
    for (const auto& [dx, dy] : {std::pair(1, 1), {-1, 1}, {1, -1}, {-1, -1}}) {
      if (stress != 0 && inside(dx, dy)) row[index(x + dx, y + dy, 1 - c)] = -0.25 * stress * dx * dy;
    }
  }

  Sparse matrix() const {
    Sparse a(components * nodes, components * nodes);
    for (int i = 0; i < components * nodes; ++i) addRow(a, i % side, i % nodes / side, i / nodes);
    return a;
  }
};

class Cycle {
 public:
  explicit Cycle(const Grid& grid, int rowsPerRank = 1, bool coloured = false)
      : a(grid.matrix()),
        rows_(a.size(), [&](int i) { return grid.nodeOf(i) * rankCount() / nodes; }),
        inverse_(multigridInverse(singleBlock(toMatrix(a, rows_, rows_)), options(rowsPerRank, coloured))) {}

  Dense operator()(const Dense& x) const { return acted(*inverse_, x, rows_, rows_); }
  std::string description() const { return inverse_->description(); }
  void scale(double factor) {
    a = a.changed([&](int, int, double value) { return factor * value; });
    inverse_->refresh(singleBlock(toMatrix(a, rows_, rows_)));
  }

  /// The factor by which the last of eight stationary steps shrinks the residual.
  double rate() const {
    Dense r = a.times(sines(a.size()));
    double before = 0;
    for (int step = 0; step < 8; ++step) {
      before = frobenius(r);
      r = r - a.times((*this)(r));
    }
    return frobenius(r) / before;
  }

  Sparse a;

 private:
  static MultigridOptions options(int rowsPerRank, bool coloured) {
    MultigridOptions threeLevels;
    threeLevels.coarseSize = 100;
    threeLevels.rowsPerRank = rowsPerRank;
    threeLevels.coloured = coloured;
    return threeLevels;
  }

  Distribution rows_;
  RCP<Inverse> inverse_;
};

void expectGoodCycle(const Cycle& cycle, bool symmetric, double rate = 0.3) {
  SCOPED_TRACE(cycle.description());
  Random random(1);
  const Dense x = cycle.a.times(randomDense(cycle.a.size(), 2, random));
  const Dense y = cycle(x);
  const Dense mix = randomDense(2, 1, random);
  EXPECT_TRUE(mentions(cycle.description(), " > "));
  EXPECT_LT(relativeError(cycle(x * mix), y * mix), 1e-11);
  // The smoother's entries have single precision.
  const Dense products = transpose(x) * y;
  if (symmetric) {
    EXPECT_LT(relativeError(transpose(products), products), 1e-6);
  }
  EXPECT_LT(cycle.rate(), rate);
}

TEST(Multigrid, ScalarLaplacian) { expectGoodCycle(Cycle({}), true); }

TEST(Multigrid, SingularLaplacian) { expectGoodCycle(Cycle({1, false, true}), true); }

TEST(Multigrid, Convection) { expectGoodCycle(Cycle({1, false, false, 0, 1}), false); }

TEST(Multigrid, EqualComponentsShareTheScalarHierarchy) {
  const Cycle scalar({});
  for (const Grid& grid : {Grid{2, false}, {2, true}, {3, false}, {3, true}}) {
    const Cycle cycle(grid);
    expectGoodCycle(cycle, true);
    EXPECT_TRUE(mentions(cycle.description(), text("shared by ", grid.components)));
    const Dense separate = sines(nodes, grid.components);
    const auto stacked = [&](const Dense& columns) {
      Dense result(grid.components * nodes, 1);
      result.values() = (grid.interleaved ? transpose(columns) : columns).values();
      return result;
    };
    EXPECT_LT(relativeError(cycle(stacked(separate)), stacked(scalar(separate))), 1e-10);
  }
}

TEST(Multigrid, CoupledComponents) {
  for (const bool interleaved : {false, true}) expectGoodCycle(Cycle({2, interleaved, false, 1}), true);
}

TEST(Multigrid, InterleavedComponentsAreKnownEvenIfRanksPartThem) {
  const Sparse a = Grid{2, true, false, 1}.matrix();
  const Dense b = sines(a.size());
  const ParameterList settings = parse("Inverse Type=Two", "Two/Type=Pommel Multigrid; Two/Coarse Size=100");
  const int alone = solve(a, b, Distribution(a.size(), self()), settings).report.iterations;
  // The cuts run across the numbering, and between the two unknowns of a node.
  const Distribution rows(a.size(), [](int i) { return (i + 1) % (2 * side) * rankCount() / (2 * side); });
  EXPECT_TRUE(solved(solve(a, b, rows, settings), alone + 2));
}

TEST(Multigrid, CoarseGridsMayMoveToFewerRanks) {
  for (const int rowsPerRank : {100, 200, 1000}) {
    for (const Grid& grid : {Grid{}, {3, true}, {2, false, false, 1}})
      expectGoodCycle(Cycle(grid, rowsPerRank), true);
  }
}

TEST(Multigrid, TheColouredCycleIsLinearAndSymmetricToo) {
  for (const Grid& grid : {Grid{}, {3, true}, {2, false, false, 1}, {1, false, false, 0, 1}})
    expectGoodCycle(Cycle(grid, 1, true), grid.wind == 0, 0.45);
}

TEST(Multigrid, TheSmootherIsDefiniteOnAnyPartition) {
  // Strong positive links, and no two neighbours on one rank.
  constexpr int size = 30;
  const Dense a = Dense(size, size, 1) + 0.1 * identity(size);
  const Distribution rows(size, [](int i) { return i % rankCount(); });
  const Dense smoother =
      acted(*multigridInverse(singleBlock(toMatrix(a, rows, rows))), identity(size), rows, rows);
  const std::vector<double> spectrum = realEigenvalues(smoother * a);
  EXPECT_GT(spectrum.front(), 0);
  EXPECT_LT(spectrum.back(), 2);
}

TEST(Multigrid, ARefreshFollowsAScalingBeyondSinglePrecision) {
  Cycle cycle({2, true});
  const Dense x = sines(2 * nodes);
  const Dense before = cycle(x);
  cycle.scale(1e60);
  EXPECT_LT(relativeError(1e60 * cycle(x), before), 1e-5);
}

}  // namespace
}  // namespace Pommel::Test
