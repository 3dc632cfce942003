// The methods that take all of K at once: the frontal factors, and monolithic multigrid.
#include <numeric>
#include <set>

#include "pommel/frontal/centres.hpp"
#include "support/model.hpp"

namespace Pommel::Test {
namespace {

/// Random, and so with fronts of every size. The rows beyond `leading` have no diagonal.
Dense randomSaddle(int leading, int constraints, bool symmetric, Random& random) {
  Dense a = randomDefinite(leading, random);
  if (!symmetric) a = a + skewPart(randomDense(leading, leading, random, 0.02));
  Dense b = randomDense(constraints, leading, random, 0.03);
  for (int i = 0; i < constraints; ++i) b(i, 2 * i) = 2;
  return fromBlocks({{a, transpose(b)}, {b, Dense(constraints, constraints)}});
}

Dense preconditioned(const Sparse& k, const std::string& settings, const Dense& x) {
  const Distribution rows(k.size());
  Solver solver(distribute(k, rows), parse(settings));
  return applied(*solver.preconditioner(), rows, x);
}

TEST(Frontal, IsTheInverseToItsPrecision) {
  Random random(20);
  for (const int leading : {7, 60, 333}) {
    for (const bool symmetric : {true, false}) {
      const Dense k = randomSaddle(leading, leading / 3, symmetric, random);
      const Dense a = k.part(0, 0, leading, leading);
      const Dense x = sines(leading, 2);
      EXPECT_LT(relativeError(preconditioned(a, "Type=frontal; Precision=Double", a * x), x), 1e-12)
          << leading;
      EXPECT_LT(relativeError(preconditioned(a, "Type=frontal; Precision=Single", a * x), x), 1e-4)
          << leading;
      // A constraint's pivot may be raised, which an iteration makes up for.
      const Dense b = sines(k.rows());
      const Solution solution = solve(k, b, Distribution(k.rows()), parse("Type=frontal; Precision=Double"));
      EXPECT_TRUE(solved(solution, 3));
      EXPECT_LT(relativeError(solution.x, inverse(k) * b), 1e-6) << leading;
    }
  }
}

TEST(Frontal, SolvesMeshesInAFewSteps) {
  for (const Model& model :
       {Model("stokes", 24), Model("oseen", 12, taylorHood()), Model("tet-supg", 4), Model("maxwell", 12)}) {
    EXPECT_TRUE(solved(model.solve("Type=frontal; Precision=Double"), 3)) << model.problem.description;
    EXPECT_TRUE(solved(model.solve("Type=frontal; Precision=Single"), 20)) << model.problem.description;
  }
}

TEST(Frontal, GivesUpOnTooMuchWork) {
  EXPECT_TRUE(refuses([] { Model("tet-stokes", 3).solve("Type=frontal; Most Products=0.01"); },
                      "would take too long"));
}

/// The graph of Lagrange elements of this order on a torus of `squares`² squares, each cut in two.
WeightedGraph triangleGraph(int squares, int order) {
  const int points = order * squares;
  std::vector<std::set<int>> links(std::size_t{1} * points * points);
  for (int cell = 0; cell < 2 * squares * squares; ++cell) {
    std::vector<int> members;
    for (int i = 0; i <= order; ++i) {
      for (int j = cell % 2 == 0 ? 0 : i; j <= (cell % 2 == 0 ? i : order); ++j)
        members.push_back((cell / 2 % squares * order + i) % points * points +
                          (cell / 2 / squares * order + j) % points);
    }
    for (const int node : members) links[node].insert(members.begin(), members.end());
  }
  WeightedGraph graph{Buffer<int>(links.size(), 1), Buffer<int>(1, 0), {}};
  for (int node = 0; node < graph.count(); ++node) {
    links[node].erase(node);
    graph.neighbours.insert(graph.neighbours.end(), links[node].begin(), links[node].end());
    graph.starts.push_back(static_cast<int>(graph.neighbours.size()));
  }
  return graph;
}

TEST(Frontal, OrdersTheVerticesOfAMeshOfAnyOrder) {
  constexpr int squares = 36;
  const WeightedGraph vertices = triangleGraph(squares, 1);
  for (const int order : {1, 2, 3}) {
    const WeightedGraph graph = triangleGraph(squares, order);
    const Centres centres(graph);
    EXPECT_EQ(centres.graph().starts, vertices.starts) << order;
    Buffer<int> lifted = centres.lifted(minimumDegreeOrder(centres.graph()));
    std::sort(lifted.begin(), lifted.end());
    Buffer<int> each(graph.count());
    std::iota(each.begin(), each.end(), 0);
    EXPECT_EQ(lifted, each) << order;
  }
}

TEST(Monolithic, NeedsNoSchurComplement) {
  for (const Model& model : {Model("stokes", 48), Model("stokes", 20, taylorHood()), Model("tet-stokes", 4),
                             Model("tet-supg", 6)}) {
    for (const std::string relaxation : {"Incomplete LU", "Patches"}) {
      const Solution solution = model.solve("Type=monolithic; Relaxation=" + relaxation);
      EXPECT_TRUE(solved(solution, 80)) << model.problem.description << ", " << relaxation;
      EXPECT_LT(solution.report.factoredShare, 0.2) << model.problem.description;
    }
  }
}

TEST(Monolithic, ItsCoarseLevelsKeepTheStepsFromGrowing) {
  const int small = Model("stokes", 16, taylorHood()).solve("Type=monolithic").report.iterations;
  const Model large("stokes", 64, taylorHood());
  EXPECT_TRUE(solved(large.solve("Type=monolithic"), 2 * small));
  EXPECT_TRUE(
      failed(large.solve(text("Type=monolithic; Levels=1; Maximum Iterations=", 2 * small)), "limit"));
}

TEST(Monolithic, IsNearlyExactWhereNothingIsDropped) {
  // The incomplete factors of a tridiagonal matrix are complete.
  Dense k = 2.5 * identity(40);
  for (int i = 1; i < k.rows(); ++i) {
    k(i, i - 1) = -1.2;
    k(i - 1, i) = -0.8;
  }
  const Distribution oneRank(k.rows(), [](int) { return 0; });
  // Threads each take a part, and leave a few steps.
  EXPECT_TRUE(solved(solve(k, sines(40), oneRank, parse("Type=monolithic; Levels=1; Drop Tolerance=0")), 8));
}

}  // namespace
}  // namespace Pommel::Test
