// Maxwell's equations from the matrix alone.
#include "support/edge_elements.hpp"
#include "support/model.hpp"

namespace Pommel::Test {
namespace {

using Boundary = EdgeElements::Boundary;

/// Each rank gets a part of both fields.
Distribution byParts(const EdgeElements::Assembled& system) {
  const int nodes = system.k.size() - system.edges;
  return {system.k.size(), [&](int i) {
            return i < system.edges ? i * rankCount() / system.edges
                                    : (i - system.edges) * rankCount() / nodes;
          }};
}

Solution solveAssembled(const EdgeElements::Assembled& system, const std::string& settings = "") {
  return solve(system.k, system.k.times(sines(system.k.size())), byParts(system), parse(settings));
}

void expectGauged(const Solution& solution, int iterations = 2) {
  EXPECT_TRUE(solved(solution, iterations));
  EXPECT_EQ(solution.report.method, "gauge") << joined(solution.report.decisions);
}

TEST(Gauge, IsTheInverseOfTheMatrix) {
  for (const EdgeElements& elements : {EdgeElements{2, 5}, {3, 3}, {2, 4, Boundary::IdentityRows, true}}) {
    const auto system = elements.assemble();
    const Dense x = sines(system.k.size(), 2);
    // The second distribution makes nearly every neighbour a ghost.
    for (const Distribution& rows :
         {byParts(system), Distribution(x.rows(), [](int i) { return i % rankCount(); })}) {
      for (const std::string inner : {"Exact", "Multigrid"}) {
        const TekoInverse teko(asMain("Type=Pommel Gauge; Inner=" + inner), matrixOp(system.k, rows, rows));
        EXPECT_LT(relativeError(applied(teko.op(), {rows}, x), inverse(system.k.dense()) * x), 1e-9) << inner;
      }
    }
  }
}

TEST(Gauge, IsAutosChoiceForAnyBoundaryBasisAndMaterial) {
  for (const auto& [dimension, cells] : {std::pair(2, 24), {3, 6}}) {
    for (const Boundary boundary : {Boundary::Eliminated, Boundary::IdentityRows, Boundary::Natural}) {
      for (const auto& [scaledByLength, contrast] : {std::pair(false, 1.0), {true, 1.0}, {false, 1e4}}) {
        SCOPED_TRACE(text(dimension, "D, boundary ", static_cast<int>(boundary), ", ", scaledByLength, ", ",
                          contrast));
        expectGauged(
            solveAssembled(EdgeElements{dimension, cells, boundary, scaledByLength, contrast}.assemble()));
      }
    }
  }
}

TEST(Gauge, TakesFixedMultipliersInTheirOwnFieldAndEitherSign) {
  auto system = EdgeElements{2, 20, Boundary::IdentityRows}.assemble();
  const std::string sizes = text("Block Sizes=", system.edges, ",", system.k.size() - system.edges);
  expectGauged(solveAssembled(system, sizes));
  system.k =
      system.k.changed([&](int i, int, double value) { return i < system.edges ? value : -30 * value; });
  expectGauged(solveAssembled(system, sizes));
}

TEST(Gauge, FactorsNothingLargeInThePlane) {
  Gallery::Options options;
  options.rhs = "random";
  for (const bool auxiliary : {false, true}) {
    options.auxiliary = auxiliary;
    const Solution solution = Model("maxwell", 40, options).solve("Inner=Multigrid");
    expectGauged(solution);
    EXPECT_FALSE(mentions(solution.report.tree, "MUMPS"));
  }
}

TEST(Gauge, RefusesWhatItCannotSolveAndAutoMovesOn) {
  const auto massive = EdgeElements{2, 20, Boundary::Eliminated, false, 1, 1}.assemble();
  EXPECT_TRUE(refuses([&] { solveAssembled(massive, "Type=gauge;Edges=Tree"); }, "maps the gradients"));
  EXPECT_TRUE(solved(solveAssembled(massive)));
  // The field that circles the hole is a null vector of the whole matrix.
  EXPECT_TRUE(solved(solveAssembled(EdgeElements{2, 20, Boundary::Natural, false, 1, 0, true}.assemble())));
  auto uneven = EdgeElements().assemble();
  uneven.k = uneven.k.changed(
      [&](int i, int, double value) { return i < uneven.edges ? value : (1 + i % 3) * value; });
  EXPECT_TRUE(refuses([&] { solveAssembled(uneven, "Type=gauge"); }, "needs a symmetric system"));
  EXPECT_TRUE(solved(solveAssembled(uneven)));
  EXPECT_TRUE(refuses([] { Model("stokes", 8).solve("Type=gauge"); }, "needs a null vector"));
}

TEST(Gauge, GoesOnWithTheOldMatrixAfterAFailedRebuild) {
  const auto system = EdgeElements().assemble();
  const Distribution rows = byParts(system);
  Solver solver(distribute(system.k, rows),
                parse(text("Type=gauge; Block Sizes=", system.edges, ",", system.k.size() - system.edges)));
  // This has the same null vectors, and a negative reluctivity in one half, so it gets as far as the
  // elimination.
  const Sparse halves = EdgeElements{2, 20, Boundary::Eliminated, false, 2}.assemble().k;
  const Sparse indefinite = system.k.changed([&](int i, int j, double value) {
    return std::max(i, j) < system.edges ? 3 * value - 2 * halves.rows[i].at(j) : value;
  });
  EXPECT_TRUE(refuses([&] { solver.rebuild(distribute(indefinite, rows)); }, "not positive definite"));
  expectGauged(solveWith(solver, system.k, sines(system.k.size()), rows));
}

TEST(Gauge, FollowsARebuildAndGivesWayToAMassTerm) {
  EdgeElements elements;
  const auto first = elements.assemble();
  const Distribution rows = byParts(first);
  const Dense b = sines(first.k.size());
  Solver solver(distribute(first.k, rows), parse("Reuse=All"));
  const auto solveNext = [&] {
    const Sparse k = elements.assemble().k;
    solver.rebuild(distribute(k, rows));
    return solveWith(solver, k, b, rows);
  };
  elements.contrast = 9;
  expectGauged(solveNext());
  elements.scaledByLength = true;
  expectGauged(solveNext());
  elements.mass = 1;
  const Solution moved = solveNext();
  EXPECT_TRUE(solved(moved, 5));
  EXPECT_TRUE(mentions(moved.report.decisions, "gauge could not be rebuilt"));
}

}  // namespace
}  // namespace Pommel::Test
