// Matrices as finite element codes hand them over: on irregular meshes, in any order, with Dirichlet rows.

#include <algorithm>
#include <numeric>

#include "pommel/multigrid/block_smoother.hpp"
#include "pommel/multigrid/vertices.hpp"
#include "pommel/structure/system.hpp"
#include "pommel/unknowns/site_finder.hpp"
#include "support/algebra.hpp"
#include "support/edge_elements.hpp"
#include "support/model.hpp"

namespace Pommel::Test {
namespace {

Report solveOnTetrahedra(const std::string& name, int size, const std::string& settings = "Inner=Multigrid") {
  Gallery::Options options;
  options.size = size;
  const Gallery::Problem problem = Gallery::make(name, options, world());
  Solver solver(problem.matrix, parse(settings));
  const Distribution rows(solver.map());
  Report report = solver.solve(*problem.rhs, *rows.scatter(Dense(rows.size(), 1)));
  EXPECT_TRUE(report.converged && report.warnings.empty() && report.stages.size() == 1) << report;
  return report;
}

TEST(FiniteElements, EqualComponentsShareAHierarchyInAnyOrder) {
  const Report report = solveOnTetrahedra("tet-stokes", 5);
  EXPECT_TRUE(mentions(report.tree, "shared by 3 components"));
  EXPECT_LE(report.iterations, 45);
}

TEST(FiniteElements, QuadraticElasticityGoesThroughTheLinearElements) {
  for (const auto& [name, size] : {std::pair("tet-beam", 4), {"tet-sinker", 7}}) {
    const Report report = solveOnTetrahedra(name, size);
    EXPECT_TRUE(mentions(report.tree, "linear elements")) << report;
    EXPECT_LE(report.iterations, 50) << report;
  }
}

TEST(FiniteElements, PoroelasticityGetsASolverForEachPart) {
  const Report report = solveOnTetrahedra("tet-biot", 8);
  EXPECT_TRUE(mentions(report.tree, "mass part"));
  EXPECT_LE(report.iterations, 60) << report;
}

TEST(FiniteElements, PoroelasticityInThreeGivenFieldsIsSplitAlike) {
  const Report report = solveOnTetrahedra("tet-biot", 8, "Inner=Multigrid;Block Sizes=14739,6528,3072");
  EXPECT_EQ(report.shape, "chain");
  EXPECT_LE(report.iterations, 60) << report;
}

TEST(FiniteElements, OptimalControlGetsTheMatchedSchurComplement) {
  const Report report = solveOnTetrahedra("tet-control", 14, "");
  EXPECT_TRUE(mentions(report.findings, "states and controls"));
  EXPECT_LE(report.iterations, 50) << report;
}

TEST(FiniteElements, ThePressureOfStabilisedFlowIsFound) {
  const Report report = solveOnTetrahedra("tet-supg", 8);
  EXPECT_EQ(report.blockSizes, (std::vector<long long>{3LL * 25 * 81, 25LL * 81}));
  EXPECT_LE(report.iterations, 50) << report;
}

TEST(FiniteElements, AShortTimeStepFallsBackOnIncompleteFactors) {
  const Model step("tet-supg", 8);
  const Solution solution = step.solve(
      parse("Inner=MueLu; Inverse Type=Jacobi", "Jacobi/Type=Ifpack2; Jacobi/Prec Type=RELAXATION"));
  EXPECT_TRUE(solved(solution, 400));
  EXPECT_TRUE(mentions(solution.report.tree, "incomplete LU"));
  // Only the coarsest level.
  EXPECT_LT(solution.report.factoredShare, 0.2);
}

TEST(FiniteElements, ATemperatureGetsASolverOfItsOwn) {
  // It lives on the grid of the first velocity component, drives that, and has other units.
  const Model flow("oseen", 32, withViscosity(0.1));
  const int cells = flow.leading() / 2;
  Sparse k(flow.size() + cells, flow.size() + cells);
  std::copy(flow.k.rows.begin(), flow.k.rows.end(), k.rows.begin());
  for (int i = 0; i < cells; ++i) {
    const int own = flow.size() + i;
    for (const auto& [j, value] : flow.k.rows[i]) {
      if (j < cells) k.rows[own][flow.size() + j] = 1e-3 * value;
    }
    k.rows[i][own] = -k.rows[i][i];
    k.rows[own][i] = 1e-3 * k.rows[own][own];
  }
  const Solution solution =
      solve(k, k.times(sines(k.size())), Distribution(k.size()), parse("Inner=Multigrid"));
  EXPECT_TRUE(solved(solution, 50));
  EXPECT_TRUE(mentions(solution.report.findings, "that no constraint acts on"));
}

TEST(FiniteElements, MaxwellInSpaceNeedsNoFactorisation) {
  for (const double mass : {0.0, -1.0, 3.0}) {
    EdgeElements mesh;
    mesh.dimension = 3;
    mesh.cells = 10;
    mesh.mass = mass;
    mesh.scaledByLength = mass > 0;
    const Sparse k = mesh.assemble().k;
    const Solution solution = solve(k, k.times(sines(k.size())), Distribution(k.size()));
    EXPECT_TRUE(solved(solution, 50)) << mass;
    EXPECT_TRUE(mentions(solution.report.tree, "auxiliary space cycle")) << solution.report;
  }
}

TEST(FiniteElements, TheLinearElementsAreFoundFromTheMatrix) {
  const Model beam("tet-beam", 2);
  Sparse a(beam.leading(), beam.leading());
  for (int i = 0; i < a.size(); ++i)
    a.rows[i] = {beam.k.rows[i].begin(), beam.k.rows[i].lower_bound(a.size())};
  const Distribution whole(a.size(), self());
  const System system(matrixOp(a, whole, whole), Settings(), Requests({}, self()));
  const MatrixPtr& matrix = system.block(0, 0);
  const Nodes nodes = findNodes(*matrix).value();
  EXPECT_NEAR(nodes.layout.size(), 20 * 25, 10);
  const Coarsening linear = linearElements(*matrix, nodes, *BlockSmoother(*matrix, nodes).nodeGraph());
  ASSERT_FALSE(linear.prolongator.is_null());
  EXPECT_NEAR(linear.components.size(), 3 * 10 * 9, 5);
  // A translation strains only the cells at the clamped end, and the linear elements hold it everywhere else.
  Dense coarse(static_cast<int>(linear.components.size()), 1);
  for (int i = 0; i < coarse.rows(); ++i) coarse(i, 0) = linear.components[i] == 0 ? 1 : 0;
  const Dense translation = toDense(*linear.prolongator) * coarse;
  const std::vector<double> force = a.times(translation).values();
  const auto strained =
      std::count_if(force.begin(), force.end(), [](double f) { return std::abs(f) > 1e-3; });
  EXPECT_LE(strained, 3 * 4 * 25);
  const std::vector<double>& values = translation.values();
  EXPECT_GE(std::count(values.begin(), values.end(), 1), 19 * 25 - 5);
}

TEST(FiniteElements, TwinRowsAreFoundOnARegularMeshInAnyOrder) {
  // Two copies of a grid whose rows are all alike but those beside one stiff link.
  constexpr int side = 12;
  constexpr int nodes = side * side;
  Sparse a(2 * nodes, 2 * nodes);
  for (int i = 0; i < 2 * nodes; ++i) {
    a.rows[i][i] += 0.5;
    for (const int step : {1, side}) {
      if ((step == 1 ? i % side : i % nodes / side) == 0) continue;
      const double link = i % nodes == side + 3 ? 1 + step : 1;
      for (const auto& [from, to] : {std::pair(i, i - step), {i - step, i}}) {
        a.rows[from][from] += link;
        a.rows[from][to] = -link;
      }
    }
  }
  std::vector<int> position(a.size());
  std::iota(position.begin(), position.end(), 0);
  std::shuffle(position.begin(), position.end(), Random(1));
  a = a.permuted(position);
  const Distribution whole(a.size(), self());
  const MatrixPtr matrix = toMatrix(a, whole, whole);
  EXPECT_EQ(matrix->repetition().strides.count, 2);
  EXPECT_LT(relativeError(acted(*matrix, sines(a.size(), 6), whole, whole), a.times(sines(a.size(), 6))),
            1e-14);
}

}  // namespace
}  // namespace Pommel::Test
