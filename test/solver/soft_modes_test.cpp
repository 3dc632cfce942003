// Slender bodies, whose coarse grids need rotations.
#include "support/model.hpp"
#include "support/truss.hpp"

namespace Pommel::Test {
namespace {

constexpr Truss strip{2, 300, 6, 0.2};
constexpr Truss beam{3, 70, 4, 0.2};
/// With translations alone, either takes over a hundred.
constexpr int fewIterations = 40;

Solution solveCantilever(const Truss& body, const Solver::Handler& handler = {}) {
  const Sparse a = body.cantilever();
  return solve(a, a.times(sines(a.size())), body.slabs(body.dimension), parse("Inner=Multigrid"), handler);
}

TEST(SoftModes, AreFoundFromTheMatrix) {
  for (const Truss& body : {strip, beam}) {
    const Solution solution = solveCantilever(body);
    EXPECT_TRUE(solved(solution, fewIterations));
    EXPECT_TRUE(mentions(solution.report.tree, "soft modes that it found"));
  }
}

TEST(SoftModes, ComeFromCoordinatesWithAnyOrigin) {
  for (const Truss& body : {strip, beam}) {
    const Dense faraway = body.positions() + Dense(body.nodeCount(), body.dimension, 1e8);
    const Solution solution = solveCantilever(
        body, Auxiliary().setVectors("Coordinates", body.slabs(1).scatter(faraway)).handler());
    EXPECT_TRUE(solved(solution, fewIterations));
    EXPECT_TRUE(mentions(solution.report.tree, "the supplied modes"));
  }
}

TEST(SoftModes, ASuppliedNearNullSpaceServesIfItIsOne) {
  const Dense x = strip.positions(2);
  for (const double sign : {-1, 1}) {
    // A rotation, or a shear.
    Dense mode(strip.size(), 1);
    for (int i = 0; i < strip.size(); ++i) mode(i, 0) = i % 2 == 0 ? sign * x(i, 1) : x(i, 0);
    const Solution solution = solveCantilever(
        strip, Auxiliary().setVectors("Near Null Space", strip.slabs(2).scatter(mode)).handler());
    EXPECT_TRUE(solved(solution, fewIterations));
    EXPECT_TRUE(mentions(solution.report.tree, sign < 0 ? "the supplied modes" : "soft modes that it found"));
  }
}

TEST(SoftModes, ANearNullSpaceOfAnotherSizeIsRefused) {
  const Solver::Handler handler =
      Auxiliary().setVectors("Near Null Space", strip.slabs(1).scatter(strip.positions())).handler();
  const Sparse a = strip.cantilever();
  EXPECT_TRUE(
      refuses([&] { solve(a, sines(a.size()), strip.slabs(2), parse("Type=ss; Inner=Multigrid"), handler); },
              "Near Null Space"));
  // Auto goes on to a method that needs none, and says why.
  EXPECT_TRUE(mentions(solveCantilever(strip, handler).report.decisions, "Near Null Space"));
}

TEST(SoftModes, ARebuildKeepsThem) {
  const Sparse a = beam.cantilever();
  const Sparse stiffer = a.changed([](int, int, double value) { return 3 * value; });
  const Distribution rows = beam.slabs(3);
  Solver solver(distribute(a, rows), parse("Inner=Multigrid"));
  solver.rebuild(distribute(stiffer, rows));
  const Report& report =
      solver.solve(*rows.scatter(stiffer.times(sines(a.size()))), *rows.scatter(Dense(a.size(), 1)));
  EXPECT_TRUE(report.converged && report.iterations <= fewIterations) << report;
}

TEST(SoftModes, AFreeBodyIsSolvedForABalancedLoad) {
  const Sparse a = beam.free();
  EXPECT_TRUE(
      solved(solve(a, a.times(sines(a.size())), beam.slabs(3), parse("Inner=Multigrid")), 2 * fewIterations));
}

}  // namespace
}  // namespace Pommel::Test
