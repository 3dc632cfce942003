// A rebuild notices a matrix of another character.
#include "support/application.hpp"

namespace Pommel::Test {
namespace {

constexpr int cells = 48;

TEST(Replanning, FromStokesToOseenAndBackCostsWhatANewSolverDoes) {
  const Model stokes("stokes", cells);
  const Model oseen("oseen", cells);
  for (const ParameterList& list :
       {asSolverType(), underBelos("Type=Pommel Auto"), underBelos("Type=Pommel RSS; Inner=Multigrid")}) {
    const Application application(list);
    for (const Model* model : {&stokes, &oseen, &stokes})
      EXPECT_LE(application.iterationsFor(*model), 1.3 * Application(list).iterationsFor(*model)) << list;
  }
  Solver solver = stokes.solver();
  for (const Model* model : {&oseen, &stokes}) {
    solver.rebuild(model->problem.matrix);
    const Solution solution = solveWith(solver, model->k, model->b, model->distribution);
    EXPECT_TRUE(solved(solution, 13 * model->solve().report.iterations / 10));
    EXPECT_TRUE(mentions(solution.report.decisions, "planning again: the Reynolds number"));
  }
}

TEST(Replanning, FollowsAMassTerm) {
  const Model brinkman("brinkman", cells);
  Solver solver = Model("stokes", cells).solver();
  solver.rebuild(brinkman.problem.matrix);
  EXPECT_TRUE(solved(solveWith(solver, brinkman.k, brinkman.b, brinkman.distribution),
                     brinkman.solve().report.iterations));
}

TEST(Replanning, ReuseChoosesWhatIsKept) {
  const Model oseen("oseen", cells);
  const auto rebuilt = [&](const std::string& reuse, const Model& next) {
    Solver solver = oseen.solver(parse("Reuse=" + reuse));
    solver.rebuild(next.problem.matrix);
    return solver.report();
  };
  const Report first = oseen.solver().report();
  const Model similar("oseen", cells, withViscosity(0.008));
  const Report fresh = similar.solver().report();
  EXPECT_NE(fresh.parameters, first.parameters);
  EXPECT_EQ(rebuilt("Auto", similar).parameters, first.parameters);
  EXPECT_EQ(rebuilt("None", similar).parameters, fresh.parameters);
  EXPECT_EQ(rebuilt("All", Model("stokes", cells)).parameters, first.parameters);
}

TEST(Replanning, ThatFailsLeavesTheSolverAsItWas) {
  const Model maxwell("maxwell", 8);
  Solver solver = maxwell.solver(parse("Type=gauge"));
  const Sparse withWind = maxwell.k.changed(
      [&](int i, int j, double value) { return i < j && j < maxwell.leading() ? -20 * value : value; });
  EXPECT_TRUE(refuses([&] { solver.rebuild(distribute(withWind, maxwell.distribution)); }, "gauging needs"));
  EXPECT_TRUE(solved(solveWith(solver, maxwell.k, maxwell.b, maxwell.distribution), 3));
}

}  // namespace
}  // namespace Pommel::Test
