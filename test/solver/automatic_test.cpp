#include "support/model.hpp"

namespace Pommel::Test {
namespace {

/// Stokes flow with a negative reaction term: the leading block is indefinite, which multigrid cannot handle.
Model indefiniteFlow() {
  Model model("stokes", 30);
  model.k = model.k.changed([](int i, int j, double value) { return i == j ? 0.7 * value : value; });
  model.b = model.k.times(sines(model.size()));
  return model;
}

TEST(Auto, UsesMultigridWhereItWorks) {
  const Solution solution = Model("stokes", 64).solve();
  EXPECT_TRUE(solved(solution, 35));
  EXPECT_TRUE(mentions(solution.report.tree, "multigrid"));
}

TEST(Auto, MovesToAStrongerMethodAndKeepsItsIterate) {
  const Model model = indefiniteFlow();
  // A weak inner solver makes the first stage an iterative one, whatever the probes say.
  const Solution solution =
      solve(model.k, model.b, model.distribution, parse("Inverse Type=Pommel Multigrid; Inner=Auto"));
  EXPECT_TRUE(solved(solution, 250));
  const Model flow("stokes", 30);
  const Solution moved =
      flow.solve(parse("Inverse Type 1=Jacobi", "Jacobi/Type=Ifpack2; Jacobi/Prec Type=RELAXATION"));
  EXPECT_TRUE(solved(moved, 250));
  EXPECT_TRUE(mentions(moved.report.decisions, "moving on"));
  EXPECT_EQ(moved.report.method, "ss");
  const std::vector<double>& history = moved.report.history;
  EXPECT_EQ(history.size(), moved.report.iterations + 1);
  for (std::size_t i = 1; i < history.size(); ++i) EXPECT_LE(history[i], 1.001 * history[i - 1]);
}

void expectFixedAndLinear(const std::function<Dense(const Dense&)>& apply, const Model& model) {
  const Dense x = model.k.times(sines(model.size(), 2));
  const Dense y = apply(x);
  const Dense mix = sines(2);
  EXPECT_LT(relativeError(model.k.times(apply(x * mix)), model.k.times(y * mix)), 1e-6);
  // On several ranks MUMPS sums in the order in which messages arrive, so only one rank repeats to the bit.
  if (world()->getSize() == 1) {
    EXPECT_EQ(relativeError(apply(x), y), 0);
  }
  EXPECT_LT(relativeError(model.k.times(apply(x)), model.k.times(y)), 1e-6);
}

TEST(Auto, IsAFixedLinearOperatorForOthers) {
  for (const Model& model : {Model("stokes", 40), indefiniteFlow()}) {
    const LinearOp k = matrixOp(model.k, model.distribution, model.distribution);
    const TekoInverse teko(asMain("Type=Pommel Auto"), k);
    expectFixedAndLinear([&](const Dense& x) { return applied(teko.op(), {model.distribution}, x); }, model);
    Solver solver = Solver::fromThyra(k);
    const RCP<TpetraOperator> tpetra = solver.preconditioner();
    expectFixedAndLinear([&](const Dense& x) { return applied(*tpetra, model.distribution, x); }, model);
  }
}

TEST(Auto, SolvesConvectiveFlowWithoutAFactorisation) {
  Gallery::Options elements = taylorHood();
  elements.viscosity = 0.01;
  for (const Model& model : {Model("oseen", 64), Model("oseen", 32, elements)}) {
    EXPECT_TRUE(solved(model.solve("Inner=Multigrid"), 60)) << model.problem.description;
  }
  // Here the plain Galerkin coarse grids are too convective for any smoother.
  EXPECT_TRUE(solved(Model("oseen", 96, withViscosity(0.002)).solve("Inner=Multigrid"), 300));
}

TEST(Auto, ChoosesAlikeOnAnyNumberOfRanks) {
  const Model oseen("oseen", 32);
  const ParameterList settings = parse("Inner=Multigrid");
  const Report alone = Solver(distribute(oseen.k, Distribution(oseen.size(), self())), settings).report();
  EXPECT_NEAR(parameter(oseen.solver(settings).report(), "Eta"), parameter(alone, "Eta"),
              0.05 * parameter(alone, "Eta"));
}

TEST(Auto, AToleranceBelowRoundingIsNoInconsistency) {
  Gallery::Options sinking;
  sinking.rhs = "buoyancy";
  const Report report = Model("stokes-contrast", 48, sinking).solve("Tolerance=1e-12").report;
  EXPECT_FALSE(report.converged);
  EXPECT_LT(report.relativeResidual, 1e-7);
  EXPECT_FALSE(mentions(report.stopReason, "is inconsistent"));
}

TEST(Auto, SettlesOnAMethodThatConvergesInsideBelos) {
  const Model model = indefiniteFlow();
  ParameterList list = parse(
      "Linear Solver Type=Belos; Preconditioner Type=Teko; Preconditioner Types/Teko/Inverse Type=Main");
  list.sublist("Preconditioner Types")
      .sublist("Teko")
      .set("Inverse Factory Library", asMain("Type=Pommel Auto"));
  const StratimikosResult result = solveWithStratimikos(
      list, matrixOp(model.k, model.distribution, model.distribution), {model.distribution}, model.b);
  EXPECT_LT(relativeError(model.k.times(result.x), model.b), 1e-7);
  EXPECT_LE(result.iterations, 60);
}

TEST(Auto, ItsExportedListRepeatsTheSolveInStratimikos) {
  for (const Model& model :
       {Model("stokes", 40), Model("oseen", 40), Model("stokes-chain", 24), Model("maxwell", 8)}) {
    SCOPED_TRACE(model.problem.description);
    Solver solver = model.solver();
    const Solution own = solveWith(solver, model.k, model.b, model.distribution);
    const StratimikosResult theirs = solveWithStratimikos(
        solver.exportParameters(), matrixOp(model.k, model.distribution, model.distribution),
        {model.distribution}, model.b);
    EXPECT_TRUE(theirs.converged);
    EXPECT_NEAR(theirs.iterations, own.report.iterations, 2);
    EXPECT_NEAR(model.solve(solver.exportParameters()).report.iterations, own.report.iterations, 2);
  }
}

}  // namespace
}  // namespace Pommel::Test
