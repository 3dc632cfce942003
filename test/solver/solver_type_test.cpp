// "Linear Solver Type" = "Pommel", and what both XML paths tell an application.
#include <Teuchos_TimeMonitor.hpp>

#include "pommel/solver/parameters.hpp"
#include "support/application.hpp"
#include "support/saddle.hpp"

namespace Pommel::Test {
namespace {

using Criteria = Thyra::SolveCriteria<double>;

Criteria residualOver(Thyra::ESolveMeasureNormType denominator, double tolerance) {
  return {{Thyra::SOLVE_MEASURE_NORM_RESIDUAL, denominator}, tolerance};
}

const Report& reportOf(const Application::Status& status) {
  return *status.extraParameters->get<RCP<const Report>>("Pommel/Report");
}

/// What `work` writes to Teuchos's default stream on this rank.
std::string printedBy(const std::function<void()>& work) {
  const auto usual = Teuchos::VerboseObjectBase::getDefaultOStream();
  const auto captured = make<std::ostringstream>();
  Teuchos::VerboseObjectBase::setDefaultOStream(Teuchos::fancyOStream(captured));
  EXPECT_NO_THROW(work());
  Teuchos::VerboseObjectBase::setDefaultOStream(usual);
  return captured->str();
}

TEST(SolverType, IsTheSolverWithItsReport) {
  const Model stokes("stokes", 24);
  const Application application(parse("Linear Solver Type=Pommel"));
  application.initialize(stokes);
  Dense x;
  const Application::Status status = application.solve(stokes, x);
  const Solution direct = stokes.solve();
  EXPECT_EQ(status.solveStatus, Thyra::SOLVE_STATUS_CONVERGED);
  EXPECT_TRUE(solved({reportOf(status), x, relativeError(stokes.k.times(x), stokes.b)}));
  EXPECT_LT(relativeError(x, direct.x), 1e-12);
  EXPECT_EQ(status.extraParameters->get<int>("Iteration Count"), direct.report.iterations);
  EXPECT_EQ(status.achievedTol, reportOf(status).relativeResidual);
  EXPECT_TRUE(mentions(status.message, "converged in"));
  EXPECT_LT(relativeError(applied(application.solver, {stokes.distribution}, x), stokes.k.times(x)), 1e-12);
}

TEST(SolverType, TakesBlockedOperatorsAndProductVectors) {
  for (const Pattern pattern : {Pattern::Pair, Pattern::Arrow, Pattern::Chain}) {
    const Saddle s(pattern, 7, {true, false, false});
    const FieldDistributions fields = s.evenFields();
    const Dense b = sines(s.size(), 2);
    const StratimikosResult result = solveWithStratimikos(asSolverType(), s.blocked(s.k, fields), fields, b);
    EXPECT_TRUE(result.converged);
    EXPECT_LT(relativeError(result.x, inverse(s.k) * b), 1e-6);
  }
}

TEST(SolverType, MeetsEachMeasureAndDoesLittleMore) {
  const Model stokes("stokes", 24);
  const Application application(asSolverType());
  application.initialize(stokes);
  Dense rough;
  application.solve(stokes, rough, residualOver(Thyra::SOLVE_MEASURE_NORM_RHS, 1e-5));
  const auto residual = [&](const Dense& x) { return frobenius(stokes.b - stokes.k.times(x)); };
  for (const auto& [denominator, reference, guess] :
       {std::tuple(Thyra::SOLVE_MEASURE_NORM_RHS, frobenius(stokes.b), Dense()),
        {Thyra::SOLVE_MEASURE_ONE, 1, Dense()},
        {Thyra::SOLVE_MEASURE_NORM_INIT_RESIDUAL, residual(rough), rough}}) {
    Dense x = guess;
    const Application::Status status = application.solve(stokes, x, residualOver(denominator, 1e-4));
    EXPECT_EQ(status.solveStatus, Thyra::SOLVE_STATUS_CONVERGED);
    EXPECT_LE(status.achievedTol, 1e-4);
    EXPECT_GT(status.achievedTol, 1e-6);
    EXPECT_NEAR(status.achievedTol * reference / residual(x), 1, 0.01);
  }
}

TEST(SolverType, StopsAtTheCriteriasLimitAndSaysSo) {
  const Model stokes("stokes", 24);
  Criteria criteria;
  criteria.extraParameters = make<ParameterList>(ParameterList().set("Maximum Iterations", 2));
  const std::string printed = printedBy([&] {
    const Application application(asSolverType());
    application.initialize(stokes);
    Dense x;
    const Application::Status status = application.solve(stokes, x, criteria);
    EXPECT_EQ(status.solveStatus, Thyra::SOLVE_STATUS_UNCONVERGED);
    EXPECT_EQ(reportOf(status).iterations, 2);
    EXPECT_EQ(application.solve(stokes, x).solveStatus, Thyra::SOLVE_STATUS_CONVERGED);
  });
  EXPECT_EQ(printed,
            rank() > 0 ? "" : "Pommel: the solve did not converge: the limit of 2 iterations was reached\n");
}

TEST(SolverType, RefusesWhatItCannotDo) {
  const Model stokes("stokes", 6);
  const Application application(asSolverType());
  Dense x;
  EXPECT_TRUE(refuses([&] { application.solve(stokes, x); }, "initialise it first"));
  application.initialize(stokes);
  const Criteria overSolution = residualOver(Thyra::SOLVE_MEASURE_NORM_SOLUTION, 1e-3);
  EXPECT_FALSE(application.solver->solveSupports(Thyra::NOTRANS, Teuchos::ptr(&overSolution)));
  EXPECT_TRUE(refuses([&] { application.solve(stokes, x, overSolution); }, "cannot meet the solve criteria"));
  EXPECT_TRUE(refuses([&] { application.solve(stokes, x, residualOver(Thyra::SOLVE_MEASURE_ONE, 0)); },
                      "the tolerance must be"));
}

TEST(SolverType, ServesAnotherMeshAndOutlastsUninitialising) {
  const Application application(asSolverType());
  const Model coarse("stokes", 6);
  const int first = application.iterationsFor(coarse);
  application.iterationsFor(Model("stokes", 9));
  Thyra::uninitializeOp<double>(*application.factory, application.solver.ptr());
  EXPECT_TRUE(application.solver->range().is_null());
  EXPECT_EQ(application.iterationsFor(coarse), first);
}

TEST(SolverType, IsExportedAndReadAgain) {
  const Model stokes("stokes", 24);
  for (const std::string settings :
       {"Type=igsi; Inverse Type 1=In; Krylov=BiCGSTAB", "Type=rss; Side=Left; Reuse=None"}) {
    Solver solver = stokes.solver(parse(settings, "In/Type=Pommel Multigrid; In/Sweeps=2"));
    const Report original = solveWith(solver, stokes.k, stokes.b, stokes.distribution).report;
    const ParameterList exported = solver.exportParameters(Solver::SolverType::Pommel);
    EXPECT_EQ(exported.get<std::string>("Linear Solver Type"), "Pommel");
    EXPECT_EQ(Application(exported).iterationsFor(stokes), original.iterations);
    const Report again = stokes.solve(exported).report;
    EXPECT_EQ(again.krylov, original.krylov);
    EXPECT_EQ(again.tree, original.tree);
  }
}

TEST(XmlPaths, ErrorsKeepTheirMessage) {
  const Model stokes("stokes", 6);
  for (const auto& [settings, words] :
       {std::pair("Type=Pommel GSS; Alpah=1", "Did you mean \"Alpha\""),
        {"Type=Pommel RSS; Inner=Multigrid; Schur=PCD", "needs the \"PCD Operator\""}}) {
    for (const ParameterList& list : {asSolverType(settings), underBelos(settings)})
      EXPECT_TRUE(refuses([&] { Application(list).initialize(stokes); }, words));
  }
}

TEST(XmlPaths, PrintAsVerbosityAsks) {
  // Rows of very different scale draw a warning under Teko.
  Model uneven("stokes", 6);
  uneven.k =
      uneven.k.changed([&](int i, int, double value) { return i < uneven.leading() ? 1e9 * value : value; });
  const auto printed = [&](const std::string& settings) {
    return printedBy([&] {
      const Application application(underBelos("Type=Pommel Auto;" + settings));
      application.initialize(uneven);
      application.initialize(uneven);
    });
  };
  const std::string warnings = printed("");
  EXPECT_EQ(std::count(warnings.begin(), warnings.end(), '\n'), rank() == 0 ? 1 : 0);
  EXPECT_EQ(mentions(warnings, "Pommel: the rows differ in scale"), rank() == 0);
  EXPECT_EQ(printed("Verbosity=None"), "");
  EXPECT_EQ(mentions(printed("Verbosity=Report"), "Method      ss"), rank() == 0);
  const std::string report =
      printedBy([] { Application(asSolverType("Verbosity=Report")).iterationsFor(Model("stokes", 6)); });
  EXPECT_EQ(mentions(report, "converged in"), rank() == 0);
}

TEST(XmlPaths, PhasesAreTimersAndOnlyAnOpenChoiceGetsATrial) {
  const auto calls = [](const std::string& phase) {
    return Teuchos::TimeMonitor::getNewTimer("Pommel: " + phase)->numCalls();
  };
  const Model stokes("stokes", 24);
  Teuchos::TimeMonitor::zeroOutTimers();
  const int iterations = Application(underBelos("Type=Pommel Auto")).iterationsFor(stokes);
  EXPECT_EQ(calls("structure"), 1);
  EXPECT_EQ(calls("set-up of rss"), 1);
  EXPECT_GE(calls("application"), iterations);
  EXPECT_EQ(calls("trial"), 0);
  Application(underBelos("Type=Pommel Auto; Inverse Type=Ifpack2")).initialize(stokes);
  EXPECT_GT(calls("trial"), 0);
}

}  // namespace
}  // namespace Pommel::Test
