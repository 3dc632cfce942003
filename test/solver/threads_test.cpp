// The orders in which threads and a GPU take the rows.
#include "support/model.hpp"

namespace Pommel::Test {
namespace {

TEST(Threads, TheColouredSmootherCostsFewIterations) {
  for (const Model& model : {Model("stokes", 48), Model("oseen", 48), Model("stokes", 16, taylorHood()),
                             Model("tet-stokes", 4), Model("tet-beam", 3), Model("tet-supg", 6)}) {
    SCOPED_TRACE(model.problem.description);
    // Multigrid on all of K has no such smoother.
    const std::string method =
        model.solve("Inner=Multigrid").report.method == "monolithic" ? "Type=rss; " : "";
    const Solution inOrder = model.solve(method + "Inner=Multigrid");
    const Solution coloured = model.solve(method + "Inner=Multigrid; Smoother=Coloured");
    EXPECT_TRUE(solved(coloured, 3 * inOrder.report.iterations / 2));
    EXPECT_NE(coloured.report.history, inOrder.report.history);
  }
}

TEST(Threads, ASolveRepeatsToTheLastBit) {
  for (const Model& model : {Model("stokes", 100), Model("tet-beam", 4)}) {
    const Solution first = model.solve("Inner=Multigrid");
    EXPECT_TRUE(solved(first, 50));
    const Report again = model.solve("Inner=Multigrid").report;
    EXPECT_EQ(again.iterations, first.report.iterations);
    // On several ranks MUMPS, which may take a coarsest grid, sums in the order in which messages arrive.
    EXPECT_TRUE(rankCount() > 1 || again.history == first.report.history);
  }
}

}  // namespace
}  // namespace Pommel::Test
