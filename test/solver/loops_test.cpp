// What one solve hands to the next: the preconditioner, the solutions, and the stages that failed.
#include "pommel/operators/thyra_vectors.hpp"
#include "support/model.hpp"
#include "support/saddle.hpp"

namespace Pommel::Test {
namespace {

const std::string laggedLine = "the preconditioner of an earlier matrix";

/// A step in a sequence: each link of the leading block changes by up to `drift`, and the rows keep their
/// sums.
Sparse drifted(const Model& model, double drift) {
  Sparse k = model.k;
  for (int i = 0; i < model.leading(); ++i) {
    double added = 0;
    for (auto& [j, value] : k.rows[i]) {
      const double change = j != i && j < model.leading() ? drift * std::sin(i + j) * value : 0;
      value += change;
      added += change;
    }
    k.rows[i][i] -= added;
  }
  return k;
}

Solution stepTo(Solver& solver, const Model& model, const Sparse& k, const Dense& b) {
  solver.rebuild(distribute(k, model.distribution));
  return solveWith(solver, k, b, model.distribution);
}

bool wasSetUp(const Report& report) {
  return std::any_of(report.phases.begin(), report.phases.end(),
                     [](const Report::Phase& phase) { return phase.name.rfind("set-up", 0) == 0; });
}

Dense randomImage(const Sparse& k, unsigned seed) {
  Random random(seed);
  return k.times(randomDense(k.size(), 1, random));
}

TEST(Lagging, KeptFactorsSolveTheNewMatrix) {
  const Saddle s(Pattern::Pair, 11, {true, true, true});
  const Distribution rows(s.size(), [](int i) { return i % rankCount(); });
  Solver solver(distribute(s.k, rows));
  EXPECT_TRUE(solved(solveWith(solver, s.k, sines(s.size()), rows)));
  const Dense k =
      Sparse(s.k)
          .changed([](int i, int j, double value) { return value * (1 + 1e-4 * std::sin(i + 2 * j)); })
          .dense();
  const Dense b = sines(s.size(), 2).column(1);
  solver.rebuild(distribute(k, rows));
  const Solution next = solveWith(solver, k, b, rows);
  EXPECT_TRUE(solved(next));
  EXPECT_TRUE(mentions(next.report.kept, laggedLine));
  EXPECT_FALSE(wasSetUp(next.report));
  EXPECT_LT(relativeError(next.x, inverse(k) * b), 1e-6);
  // For a loop of the user's own it is that of the new matrix, which a lagged one misses by 1e-4.
  const Dense z = applied(*solver.preconditioner(), rows, b);
  const Dense exact = inverse(k) * b;
  EXPECT_LT(relativeError((frobenius(exact) / frobenius(z)) * z, exact), 2e-6);
}

TEST(Lagging, EndsWhenTheExtraStepsHaveCostASetUp) {
  const Model stokes("stokes", 24);
  Solver solver = stokes.solver(parse("Inner=Exact"));
  solveWith(solver, stokes.k, stokes.b, stokes.distribution);
  constexpr int steps = 20;
  int setUps = 0;
  for (int step = 1; step <= steps; ++step) {
    const Sparse k = drifted(stokes, 0.003 * step);
    const Solution solution = stepTo(solver, stokes, k, randomImage(k, step));
    EXPECT_TRUE(solved(solution, 12));
    setUps += wasSetUp(solution.report) ? 1 : 0;
  }
  EXPECT_GT(setUps, 0);
  EXPECT_LE(setUps, steps / 2);
}

TEST(Lagging, IsGivenUpWithinASolveThatItSlowsDown) {
  const Model oseen("oseen", 48);
  Solver solver = oseen.solver(parse("Inner=Multigrid"));
  const int fresh = solveWith(solver, oseen.k, randomImage(oseen.k, 0), oseen.distribution).report.iterations;
  // The wind turns round, while the diagonal and the character stay.
  const Sparse k = oseen.k.changed([&](int i, int j, double value) {
    return std::max(i, j) < oseen.leading() && oseen.k.rows[j].count(i) > 0 ? oseen.k.rows[j].at(i) : value;
  });
  const Solution solution = stepTo(solver, oseen, k, randomImage(k, 1));
  EXPECT_TRUE(solved(solution, 2 * fresh));
  EXPECT_TRUE(mentions(solution.report.kept, "not the preconditioner: after"));
}

// As a continuation nears a fold, one eigenvalue goes to zero while the entries hardly change.
TEST(Lagging, KeptFactorsHideNoErrorNearASingularMatrix) {
  constexpr int n = 200;
  const double least = 2 - 2 * std::cos(M_PI / (n + 1));
  const auto shifted = [&](double gap) {
    Sparse k(n, n);
    for (int i = 0; i < n; ++i) {
      k.rows[i][i] = 2 - (1 - gap) * least;
      if (i > 0) k.rows[i][i - 1] = k.rows[i - 1][i] = -1;
    }
    return k;
  };
  const Distribution rows(n);
  Solver solver(distribute(shifted(1), rows));
  solveWith(solver, shifted(1), sines(n), rows);
  Dense x = sines(n);
  for (int i = 0; i < n; ++i) x(i) += std::sin(M_PI * (i + 1) / (n + 1));
  const Sparse k = shifted(1e-6);
  solver.rebuild(distribute(k, rows));
  const Solution solution = solveWith(solver, k, k.times(x), rows);
  EXPECT_TRUE(solved(solution));
  EXPECT_TRUE(mentions(solution.report.kept, "softest modes"));
  EXPECT_LT(relativeError(solution.x, x), 1e-4);
}

TEST(Lagging, NeverOutlastsTheSignsOrTheScaleOfTheRows) {
  const Model stokes("stokes", 16);
  for (const double factor : {-1.0, 1e-6}) {
    Solver solver = stokes.solver(parse("Inner=Multigrid"));
    solveWith(solver, stokes.k, stokes.b, stokes.distribution);
    const Sparse k = stokes.k.changed(
        [&](int i, int, double value) { return i < stokes.leading() ? value : factor * value; });
    const Solution solution = stepTo(solver, stokes, k, randomImage(k, 2));
    EXPECT_TRUE(solved(solution));
    EXPECT_TRUE(wasSetUp(solution.report)) << factor;
  }
}

TEST(Lagging, LeavesRoomInATightLimitOnIterations) {
  const Model stokes("stokes", 16);
  Solver solver = stokes.solver(parse("Inner=Exact; Maximum Iterations=4"));
  solveWith(solver, stokes.k, stokes.b, stokes.distribution);
  const Sparse k = drifted(stokes, 0.3);
  EXPECT_TRUE(solved(stepTo(solver, stokes, k, randomImage(k, 3)), 4));
}

TEST(Lagging, IsForAutoAloneAndReuseTurnsItOff) {
  const Model stokes("stokes", 16);
  const Sparse k = drifted(stokes, 1e-3);
  for (const std::string settings : {"", "Reuse=None", "Reuse=All", "Type=rss"}) {
    Solver solver = stokes.solver(parse("Inner=Multigrid;" + settings));
    const int first = solveWith(solver, stokes.k, stokes.b, stokes.distribution).report.iterations;
    const Solution next = stepTo(solver, stokes, k, stokes.b);
    EXPECT_TRUE(solved(next));
    EXPECT_EQ(wasSetUp(next.report), !settings.empty()) << settings;
    EXPECT_EQ(next.report.kept.empty(), !settings.empty()) << settings;
    EXPECT_EQ(next.report.iterations < first - 2, settings.empty()) << settings;
  }
}

TEST(Lagging, FactorsTakeOverOnceTheyWouldHavePaid) {
  const Model stokes("stokes", 36);
  Solver solver = stokes.solver();
  EXPECT_LT(solveWith(solver, stokes.k, stokes.b, stokes.distribution).report.factoredShare, 0.5);
  for (int step = 0; step < 30 && solver.report().factoredShare < 1; ++step)
    EXPECT_TRUE(solved(solveWith(solver, stokes.k, randomImage(stokes.k, step), stokes.distribution)));
  EXPECT_TRUE(mentions(solver.report().decisions, "factors should repay"));
}

TEST(EarlierSolutions, ARightHandSideInTheirSpanTakesNoStep) {
  const Model stokes("stokes", 16);
  Solver solver = stokes.solver(parse("Inner=Multigrid"));
  Dense b = stokes.k.times(sines(stokes.size(), 2));
  b.place(0, 1, randomImage(stokes.k, 4));
  // Their residuals add up to less than the tolerance that follows.
  const RCP<const MultiVector> x = stokes.distribution.scatter(0 * b);
  solver.solve(*asThyra(RCP<const MultiVector>(stokes.distribution.scatter(b))), *asThyra(x), {1e-12, {}});
  const Solution solution = stepTo(solver, stokes, stokes.k, 2 * b.column(0) - 3 * b.column(1));
  EXPECT_TRUE(solved(solution, 0));
  EXPECT_TRUE(mentions(solution.report.kept, "2 earlier solutions"));
  EXPECT_TRUE(mentions(solution.report.kept, "its matrix has not changed"));
  const Dense both = stokes.distribution.gather(*x);
  EXPECT_LT(relativeError(solution.x, 2 * both.column(0) - 3 * both.column(1)), 1e-9);
}

TEST(EarlierSolutions, AreFittedToAnEventInAFewRowsOfALargeSystem) {
  // The fit looks at a sample of the equations, which an even draw would make blind to these rows.
  const Model stokes("stokes", 100);
  Solver solver = stokes.solver(parse("Inner=Multigrid"));
  const auto pointLoad = [&](int row) {
    Dense b(stokes.size(), 1);
    b(row) = 1;
    return b;
  };
  const Dense first = pointLoad(3050);
  const Dense second = pointLoad(7020);
  const Dense third = pointLoad(15040);
  for (const Dense& b : {first, second, third}) solveWith(solver, stokes.k, b, stokes.distribution);
  const Solution solution = stepTo(solver, stokes, stokes.k, first - 2 * second + 3 * third);
  EXPECT_TRUE(solved(solution));
  EXPECT_LT(solution.report.history.front(), 1e-7);
}

TEST(EarlierSolutions, GiveWayToABetterGuess) {
  const Model stokes("stokes", 16);
  Solver solver = stokes.solver(parse("Inner=Multigrid"));
  solveWith(solver, stokes.k, stokes.b, stokes.distribution);
  const Dense x = sines(stokes.size());
  const Solution solution = solveWith(solver, stokes.k, stokes.k.times(x), stokes.distribution, 1.001 * x);
  EXPECT_TRUE(solved(solution));
  EXPECT_TRUE(solution.report.kept.empty());
  EXPECT_NEAR(solution.report.history.front(), 1e-3, 1e-9);
}

TEST(FailedStages, AreNotTriedAgainOnAHarderMatrix) {
  // The inner solver is too weak for any mesh of this size.
  const ParameterList parameters = parse("Inverse Type=In", "In/Type=Ifpack2; In/Prec Type=RELAXATION");
  const Model first("oseen", 40, withViscosity(0.01));
  const Model second("oseen", 40, withViscosity(0.002));
  Solver solver = first.solver(parameters);
  ASSERT_TRUE(
      mentions(solveWith(solver, first.k, first.b, first.distribution).report.decisions, "moving on"));
  const Solution solution = stepTo(solver, second, second.k, second.b);
  EXPECT_TRUE(solved(solution, 12));
  EXPECT_TRUE(mentions(solution.report.decisions, "not tried again"));
}

}  // namespace
}  // namespace Pommel::Test
